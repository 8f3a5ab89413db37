/** The hot loops of the storage manager: mechanism only, with no threads and no policy. */
module dev.gharial.kernels {
  requires static jdk.incubator.vector;
  requires static org.jspecify;

  exports dev.gharial.kernels.alloc to
      dev.gharial.runtime;
  exports dev.gharial.kernels.evacuate to
      dev.gharial.runtime;
  exports dev.gharial.kernels.layout to
      dev.gharial.runtime;
  exports dev.gharial.kernels.mark to
      dev.gharial.runtime;
  exports dev.gharial.kernels.memory to
      dev.gharial.runtime;
  exports dev.gharial.kernels.sweep to
      dev.gharial.runtime;
}
