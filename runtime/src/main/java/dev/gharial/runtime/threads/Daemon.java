package dev.gharial.runtime.threads;

import dev.gharial.kernels.memory.Priority;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A background thread that takes steps until there is nothing to do, and then sleeps. */
public final class Daemon implements AutoCloseable {
  private static final int NICENESS = 15;

  private final Thread thread;
  private volatile boolean closed;

  /** A step that parks, on a lock or for a time, uses up the permit that a waker gave. */
  private volatile boolean woken;

  private boolean givesWay;

  /**
   * Makes a thread, not yet started.
   *
   * @param step does a short piece of work, and returns whether there may be more
   * @param onFailure receives what {@code step} throws; the thread then ends
   */
  public Daemon(String name, BooleanSupplier step, Consumer<Throwable> onFailure) {
    thread =
        Thread.ofPlatform()
            .name("gharial-" + name)
            .daemon()
            .uncaughtExceptionHandler((ignored, failure) -> onFailure.accept(failure))
            .unstarted(() -> run(step));
  }

  private void run(BooleanSupplier step) {
    if (givesWay) {
      Priority.lower(NICENESS);
    }
    while (!closed) {
      Waiting.forgetInterrupt();
      woken = false;
      if (!step.getAsBoolean() && !woken && !closed) {
        LockSupport.park(this);
      }
    }
  }

  public void start() {
    thread.start();
  }

  /**
   * Starts the thread, at a lower priority if it is to give way. With more busy threads than
   * processors, the scheduler then has such threads share one, and leaves a mutator its own.
   */
  public void start(boolean givingWay) {
    givesWay = givingWay;
    start();
  }

  /** Makes the thread take another step. Does nothing if it was never started. */
  public void wake() {
    woken = true;
    LockSupport.unpark(thread);
  }

  /** Ends the thread after its current step, and waits for that. */
  @Override
  public void close() {
    closed = true;
    wake();
    Waiting.join(thread);
  }
}
