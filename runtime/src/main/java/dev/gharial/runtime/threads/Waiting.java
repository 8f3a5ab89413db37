package dev.gharial.runtime.threads;

import java.util.concurrent.locks.LockSupport;

/**
 * Waits that an interrupt must not cut short, because the heap would be left half way through a
 * handshake. The interrupt is kept for the caller.
 */
public final class Waiting {
  private Waiting() {}

  /**
   * Waits once on a monitor that the caller holds, inside the caller's loop.
   *
   * @return whether the thread was interrupted; pass that to {@link #restore} after the loop
   */
  public static boolean await(Object monitor) {
    return await(monitor, 0);
  }

  /** As {@link #await(Object)}, for this long at most; 0 sets no limit. */
  @SuppressWarnings("WaitNotInLoop")
  public static boolean await(Object monitor, long millis) {
    try {
      monitor.wait(millis);
      return false;
    } catch (InterruptedException e) {
      return true;
    }
  }

  /** Sleeps for about this long, or less if the thread is unparked. */
  public static void briefly(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    restore(interrupted);
  }

  /** Waits this long without giving up the processor. */
  public static void spin(long nanos) {
    long end = System.nanoTime() + nanos;
    while (System.nanoTime() - end < 0) {
      Thread.onSpinWait();
    }
  }

  /**
   * For the runtime's own threads, to which an interrupt means nothing. Left pending, it would end
   * every park at once, and the thread would spin.
   */
  public static void forgetInterrupt() {
    Thread.interrupted();
  }

  public static void restore(boolean interrupted) {
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    restore(interrupted);
  }
}
