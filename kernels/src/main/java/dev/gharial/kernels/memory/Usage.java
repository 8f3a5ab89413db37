package dev.gharial.kernels.memory;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * What the operating system has charged this process for. Reading it allocates nothing on the Java
 * heap, so a pause may. Everything reads as 0 where there is no POSIX C library.
 */
public final class Usage {
  private static final int PROCESS_CLOCK = Pages.LINUX ? 2 : 12;
  private static final int THREAD_CLOCK = Pages.LINUX ? 3 : 16;
  private static final int OF_SELF = 0;
  private static final int RUSAGE_BYTES = 144;
  private static final int MAJOR_FAULTS = 72;

  private Usage() {}

  private static final class Libc {
    static final FunctionDescriptor FILLS = FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG);
    static final MethodHandle CLOCK = Pages.bind("clock_gettime", FILLS);
    static final MethodHandle RUSAGE = Pages.bind("getrusage", FILLS);
    static final MemorySegment RESULT = Arena.global().allocate(RUSAGE_BYTES, Long.BYTES);

    private Libc() {}
  }

  /** The processor time of all the process's threads. */
  public static long processCpuNanos() {
    return Pages.POSIX ? clock(PROCESS_CLOCK) : 0;
  }

  /** The processor time of the calling thread. */
  public static long threadCpuNanos() {
    return Pages.POSIX ? clock(THREAD_CLOCK) : 0;
  }

  /** The page faults that had to read from a disk. */
  public static synchronized long majorFaults() {
    return Pages.POSIX && fill(Libc.RUSAGE, OF_SELF) ? Libc.RESULT.get(JAVA_LONG, MAJOR_FAULTS) : 0;
  }

  private static synchronized long clock(int which) {
    return fill(Libc.CLOCK, which)
        ? Libc.RESULT.get(JAVA_LONG, 0) * 1_000_000_000 + Libc.RESULT.get(JAVA_LONG, Long.BYTES)
        : 0;
  }

  private static boolean fill(MethodHandle function, int which) {
    try {
      return (int) function.invokeExact(which, Libc.RESULT.address()) == 0;
    } catch (Throwable e) {
      throw new IllegalStateException("the C library could not be called", e);
    }
  }
}
