package dev.gharial.kernels.memory;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** The calling thread's standing with Linux's scheduler, which Java's priorities do not reach. */
public final class Priority {
  private static final int OF_THREAD = 0;
  private static final int CALLER = 0;
  private static final int BATCH = 3;

  private Priority() {}

  private static final class Libc {
    static final MethodHandle GET =
        Pages.bind("getpriority", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));
    static final MethodHandle SET =
        Pages.bind("setpriority", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT));

    static final MethodHandle POLICY =
        Pages.bind(
            "sched_setscheduler", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG));

    /** The one parameter of a policy, which for this one must be 0. */
    static final MemorySegment NO_PRIORITY = Arena.global().allocate(Long.BYTES, Long.BYTES);

    private Libc() {}
  }

  /** Whether {@link #giveWay} does anything. */
  public static boolean canGiveWay() {
    return Pages.LINUX;
  }

  /**
   * Makes the calling thread this much nicer, and keeps it from taking another's processor as it
   * wakes. Returns whether it could do both.
   */
  public static boolean giveWay(int niceness) {
    if (!canGiveWay()) {
      return false;
    }
    try {
      int before = (int) Libc.GET.invokeExact(OF_THREAD, CALLER);
      return (int) Libc.SET.invokeExact(OF_THREAD, CALLER, before + niceness) == 0
          && (int) Libc.POLICY.invokeExact(CALLER, BATCH, Libc.NO_PRIORITY.address()) == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("the C library could not be called", e);
    }
  }
}
