/** A garbage-collected heap in native memory. Start at {@link dev.gharial.runtime.Heap}. */
module dev.gharial.runtime {
  requires dev.gharial.kernels;
  requires java.management;
  requires static jdk.jfr;
  requires static org.jspecify;

  exports dev.gharial.runtime;
}
