package dev.gharial.runtime.machine;

import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.plan.IdleCollector;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * What workers do when there is nothing to run: sleep, outside the heap, and when all of them do,
 * collect everything to find the threads that are deadlocked. While some thread has a timer, that
 * is left to the heap's {@code IdleCollector}.
 */
final class Idling {
  /**
   * How often an idle worker looks for work while another is busy. It is woken for a new thread or
   * spark, but not each time that one thread wakes another, which usually blocks straight
   * afterwards. While all are idle none looks: work then comes only from a timer, a collection or
   * the host, and the first worker to find some wakes the rest. See {@code IdleWakeupsTest}.
   */
  private static final long NAP_NANOS = 1_000_000;

  private final Machine machine;
  private final Scheduler scheduler;
  private final int workers;

  /** The thread of each worker that is about to park, or has. */
  private final AtomicReferenceArray<@Nullable Thread> sleeping;

  /** Changed under the scheduler's lock. */
  private final AtomicInteger idle = new AtomicInteger();

  Idling(Machine machine, int workers) {
    this.machine = machine;
    this.scheduler = machine.scheduler;
    this.workers = workers;
    sleeping = new AtomicReferenceArray<>(workers);
    machine.parts.idle().serveProgram(this::nanosAsleep);
  }

  private long nanosAsleep() {
    return idle.get() == workers ? scheduler.nanosUntilTimer() : IdleCollector.PROGRAM_NOT_ASLEEP;
  }

  void wakeOne() {
    for (int i = 0; i < workers && idle.get() > 0; i++) {
      if (wake(i)) {
        return;
      }
    }
  }

  void wakeAll() {
    for (int i = 0; i < workers; i++) {
      wake(i);
    }
  }

  private boolean wake(int worker) {
    Thread thread = sleeping.get(worker) == null ? null : sleeping.getAndSet(worker, null);
    LockSupport.unpark(thread);
    return thread != null;
  }

  /** Returns when there may be work. */
  void idle(Worker worker) {
    boolean last;
    synchronized (scheduler) {
      last = idle.incrementAndGet() == workers && !machine.hasWork();
    }
    try {
      if (last && scheduler.nextDeadline() == Long.MAX_VALUE) {
        detectDeadlock(worker);
      } else {
        nap(worker);
      }
    } finally {
      boolean first;
      synchronized (scheduler) {
        first = idle.getAndDecrement() == workers;
      }
      if (first) {
        wakeAll();
      }
    }
  }

  /**
   * The collection promotes everything, or a young queue entry could keep a dead {@code MVar}
   * alive.
   */
  private void detectDeadlock(Worker worker) {
    long switches = machine.switches.get();
    machine.parts.plan().collectAll(worker.capability);
    synchronized (scheduler) {
      // Another worker may already have taken what the collection found.
      if (idle.get() == workers && switches == machine.switches.get() && !machine.hasWork()) {
        machine.fail(
            "deadlock: every thread is blocked, in throwTo or on something that a stable pointer keeps alive");
      }
    }
  }

  /** Sleeps until there is work. */
  private void nap(Worker worker) {
    Safepoints safepoints = machine.parts.safepoints();
    safepoints.leave(worker.capability);
    try {
      while (true) {
        // Before looking: a waker changes what is looked at, and then reads this.
        sleeping.set(worker.index, Thread.currentThread());
        boolean allIdle = idle.get() == workers;
        if (machine.hasWork()) {
          return;
        }
        long nanos = scheduler.nanosUntilTimer();
        LockSupport.parkNanos(this, allIdle ? nanos : Math.min(NAP_NANOS, nanos));
        machine.stopIfInterrupted();
      }
    } finally {
      sleeping.set(worker.index, null);
      safepoints.enter(worker.capability);
    }
  }
}
