package dev.gharial.runtime;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;

/** An action on a second thread, begun at an exact point of what the first is doing. */
final class Beside {
  private final FutureTask<?> task;
  private final Thread thread;

  Beside(Runnable action) {
    task = new FutureTask<>(action, true);
    thread = Thread.ofPlatform().daemon().unstarted(task);
  }

  /** Starts it, and returns true once it has ended, or false once it is seen to be held up. */
  boolean runsToItsEnd(Predicate<Thread> isHeldUp) {
    thread.start();
    while (!task.isDone() && !isHeldUp.test(thread)) {
      Thread.yield();
    }
    return task.isDone();
  }

  /** Waits for its end, and passes on what it threw. */
  void finish() throws InterruptedException, ExecutionException {
    task.get();
  }
}
