package dev.gharial.runtime.threads;

/** Reports what a callback of the host's has thrown, where there is no caller to throw it at. */
public final class Uncaught {
  private Uncaught() {}

  /** Gives it to the calling thread's handler. As in the JVM, what that throws is ignored. */
  public static void report(Throwable failure) {
    Thread current = Thread.currentThread();
    // The handler of one of the heap's own threads is for the heap's own failures.
    Thread.UncaughtExceptionHandler handler =
        Daemon.isOwn(current) ? current.getThreadGroup() : current.getUncaughtExceptionHandler();
    try {
      if (handler != null) {
        handler.uncaughtException(current, failure);
      }
    } catch (Throwable ignored) {
      // Nobody is left to tell.
    }
  }
}
