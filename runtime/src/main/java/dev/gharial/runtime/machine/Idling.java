package dev.gharial.runtime.machine;

import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.options.Flags;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/**
 * What workers do when there is nothing to run: sleep, outside the heap, and when all of them do,
 * collect everything to find the threads that are deadlocked.
 */
final class Idling {
  /**
   * How often an idle worker looks for work. It is woken for a new thread or spark, but not each
   * time that one thread wakes another, which usually blocks straight afterwards.
   */
  private static final long NAP_NANOS = 1_000_000;

  /**
   * While some thread sleeps, the others are checked for deadlock after this long with nothing to
   * do. If {@code -I} gives a time, the heap's own idle collection does that instead.
   */
  private static final long IDLE_COLLECTION_NANOS = 300_000_000;

  private final Machine machine;
  private final Scheduler scheduler;
  private final int workers;
  private final boolean collectsWhenIdle;
  private final Set<Thread> sleeping = ConcurrentHashMap.newKeySet();

  /** Guarded by the scheduler's lock. */
  private int idle;

  Idling(Machine machine, int workers) {
    this.machine = machine;
    this.scheduler = machine.scheduler;
    this.workers = workers;
    collectsWhenIdle = machine.parts.settings().get(Flags.IDLE_DELAY) == Flags.AUTOMATIC_DELAY;
  }

  void wakeOne() {
    if (!sleeping.isEmpty()) {
      for (Thread thread : sleeping) {
        sleeping.remove(thread);
        LockSupport.unpark(thread);
        break;
      }
    }
  }

  /** Returns when there may be work. */
  void idle(Worker worker) {
    boolean last;
    synchronized (scheduler) {
      last = ++idle == workers && !machine.hasWork();
    }
    try {
      if (last && scheduler.nextDeadline() == Long.MAX_VALUE) {
        detectDeadlock(worker);
      } else if (!last || !collectsWhenIdle) {
        nap(worker, Long.MAX_VALUE);
      } else if (!nap(worker, scheduler.now() + IDLE_COLLECTION_NANOS)) {
        machine.parts.plan().collectAll(worker.capability);
        nap(worker, Long.MAX_VALUE);
      }
    } finally {
      synchronized (scheduler) {
        idle--;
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
      if (idle == workers && switches == machine.switches.get() && !machine.hasWork()) {
        machine.fail(
            "deadlock: every thread is blocked, in throwTo or on something that a stable pointer keeps alive");
      }
    }
  }

  /** Sleeps until there is work, and returns false instead if the time comes first. */
  private boolean nap(Worker worker, long until) {
    Safepoints safepoints = machine.parts.safepoints();
    safepoints.leave(worker.capability);
    try {
      while (!machine.hasWork()) {
        long now = scheduler.now();
        if (now >= until) {
          return false;
        }
        sleeping.add(Thread.currentThread());
        LockSupport.parkNanos(this, Math.min(NAP_NANOS, scheduler.nextDeadline() - now));
        machine.stopIfInterrupted();
      }
      return true;
    } finally {
      sleeping.remove(Thread.currentThread());
      safepoints.enter(worker.capability);
    }
  }
}
