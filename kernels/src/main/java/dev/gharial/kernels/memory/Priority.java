package dev.gharial.kernels.memory;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.FunctionDescriptor;
import java.lang.invoke.MethodHandle;

/** The calling thread's standing with Linux's scheduler, which Java's priorities do not reach. */
public final class Priority {
  private static final int OF_THREAD = 0;
  private static final int CALLER = 0;

  private Priority() {}

  private static final class Libc {
    static final MethodHandle GET =
        Pages.bind("getpriority", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));
    static final MethodHandle SET =
        Pages.bind("setpriority", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT));

    private Libc() {}
  }

  /** Makes the calling thread this much nicer, and returns whether it could. Only Linux can. */
  public static boolean lower(int niceness) {
    try {
      return Pages.LINUX
          && (int)
                  Libc.SET.invokeExact(
                      OF_THREAD, CALLER, (int) Libc.GET.invokeExact(OF_THREAD, CALLER) + niceness)
              == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("the C library could not be called", e);
    }
  }
}
