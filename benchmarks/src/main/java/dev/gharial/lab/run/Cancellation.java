package dev.gharial.lab.run;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets another thread end a run early, in such a way that its heap is closed as usual. */
public final class Cancellation {
  /** Cleared by the lazy machine as it serves the request. */
  final AtomicBoolean userInterrupt = new AtomicBoolean();

  private volatile boolean cancelled;
  private @Nullable Thread runner;
  private Runnable stop = () -> {};

  /** Raises {@code UserInterrupt} in a lazy program's main thread, now or once it has one. */
  public synchronized void interruptProgram() {
    userInterrupt.set(true);
    LockSupport.unpark(runner);
  }

  /** Makes the run throw, now or once it begins. */
  public synchronized void cancel() {
    cancelled = true;
    stop.run();
  }

  public boolean isCancelled() {
    return cancelled;
  }

  /** Does work that {@code action} can stop. The action never runs once this has returned. */
  <T> T during(Runnable action, Supplier<T> work) {
    synchronized (this) {
      runner = Thread.currentThread();
      stop = action;
      if (cancelled) {
        action.run();
      }
    }
    try {
      return work.get();
    } finally {
      synchronized (this) {
        runner = null;
        stop = () -> {};
        if (cancelled) {
          // An action may interrupt this thread, which has yet to finish the reports.
          Thread.interrupted();
        }
      }
    }
  }
}
