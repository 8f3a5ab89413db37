package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.eventlog.StopStatus;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.WordVector;
import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.weak.FinalizerQueue;
import java.util.Comparator;
import java.util.TreeSet;

/**
 * Which threads can run, and the changes between running and blocked.
 *
 * <p>This object's lock guards the run queue, the timers, every wait queue and every thread's
 * state. Its holder is a running mutator, and reaches no safepoint, so whatever must be allocated
 * is allocated before it is taken. Methods that are not synchronized need it held.
 */
final class Scheduler {
  /** What {@link #next} returns when the worker must reach a safepoint and ask again. */
  static final long NOT_YET = -1;

  private static final int HEAD = 0;
  private static final int TAIL = 1;

  /** A sleeping thread, held by a handle. */
  private record Timer(long deadline, long handle) {}

  final Wakeups wakeups;

  /** The ends of the run queue, which is linked through the threads. */
  private final WordVector ends;

  private final HandleTable sleepers;
  private final TreeSet<Timer> timers =
      new TreeSet<>(Comparator.comparingLong(Timer::deadline).thenComparingLong(Timer::handle));

  private final FinalizerQueue unreachable;
  private final long origin = System.nanoTime();

  /** These two let an idle worker look for work without the lock. */
  private volatile boolean hasRunnable;

  private volatile long nextDeadline = Long.MAX_VALUE;

  Scheduler(RootSet roots, FinalizerQueue unreachable) {
    this.unreachable = unreachable;
    ends = roots.addShared(2);
    sleepers = new HandleTable(roots);
    wakeups = new Wakeups(new HandleTable(roots));
  }

  /** Nanoseconds since the scheduler was made. */
  long now() {
    return System.nanoTime() - origin;
  }

  long nextDeadline() {
    return nextDeadline;
  }

  /** How long it is until the next thread is to wake; for ever, nearly, if none is. */
  long nanosUntilTimer() {
    return nextDeadline - now();
  }

  boolean hasWork() {
    return hasRunnable
        || !unreachable.isEmpty()
        || (nextDeadline != Long.MAX_VALUE && nextDeadline <= now());
  }

  synchronized void enqueue(Worker worker, long thread) {
    Threads.setState(thread, Threads.State.RUNNABLE);
    if (ends.get(HEAD) == Refs.NULL) {
      ends.set(HEAD, thread);
      hasRunnable = true;
    } else {
      worker.fields.set(ends.get(TAIL), Threads.LINK, thread);
    }
    ends.set(TAIL, thread);
  }

  /** Returns the next thread to run, or null, or {@link #NOT_YET} while more are due to wake. */
  synchronized long next(Worker worker) {
    if (!wakeups.serveBacklog(worker) || !resurrect(worker) || !wakeSleepers(worker)) {
      return NOT_YET;
    }
    long thread = ends.get(HEAD);
    if (thread != Refs.NULL) {
      ends.set(HEAD, worker.fields.take(thread, Threads.LINK));
      if (ends.get(HEAD) == Refs.NULL) {
        ends.set(TAIL, Refs.NULL);
        hasRunnable = false;
      }
      Threads.setState(thread, Threads.State.RUNNING);
    }
    return thread;
  }

  /** Returns whether the worker's batch was enough for all whose time has come. */
  private boolean wakeSleepers(Worker worker) {
    while (nextDeadline != Long.MAX_VALUE && nextDeadline <= now()) {
      if (!worker.countWakeup()) {
        return false;
      }
      complete(worker, sleepers.get(timers.first().handle), worker.image.unit());
    }
    return true;
  }

  /**
   * Sends an exception to every blocked thread that a collection found unreachable. They all get it
   * before any runs, even if one's handler would have woken another.
   *
   * @return whether the worker's batch was enough for them all
   */
  private boolean resurrect(Worker worker) {
    while (!unreachable.isEmpty()) {
      if (!worker.countWakeup()) {
        return false;
      }
      unreachable.take(worker.capability);
      long thread = worker.capability.roots.pop();
      if (!worker.machine.parts.weaks().hasLapsed(Fields.get(thread, Threads.REGISTRATION))) {
        // It has run since it was found unreachable.
        continue;
      }
      worker.fields.set(thread, Threads.REGISTRATION, Refs.NULL);
      Builtin exception =
          switch (Threads.state(thread)) {
            case ON_MVAR -> Builtin.BLOCKED_ON_MVAR;
            case ON_STM -> Builtin.BLOCKED_ON_STM;
            case ON_BLACKHOLE -> Builtin.NON_TERMINATION;
            default -> null;
          };
      if (exception != null) {
        interrupt(worker, thread, worker.image.constant(exception));
      }
    }
    return true;
  }

  /**
   * Begins to block the worker's thread, whose caller then puts it in its queues. If an exception
   * is waiting that may interrupt it, the thread takes that instead.
   *
   * @return whether it is blocked, and so no longer the worker's once the lock is released
   */
  boolean block(Worker worker, Threads.State state) {
    long thread = worker.thread();
    if (mayInterrupt(thread, state) && receive(worker, thread)) {
      return false;
    }
    worker.release();
    Threads.setState(thread, state);
    worker.events.threadStops(state.stopStatus);
    return true;
  }

  /**
   * Whether a thread in this state takes exceptions. Masking lets them in only where it may wait
   * for ever.
   */
  static boolean mayInterrupt(long thread, Threads.State state) {
    long mask = Fields.get(thread, Threads.MASK);
    return mask == Threads.UNMASKED
        || (mask == Threads.MASKED && state.isBlocked() && state != Threads.State.ON_BLACKHOLE);
  }

  /**
   * Takes the oldest exception sent to a thread, and lets its sender go on. Returns whether there
   * was one.
   */
  synchronized boolean receive(Worker worker, long thread) {
    long message = Fields.get(thread, WaitQueues.FIRST);
    if (message == Refs.NULL) {
      return false;
    }
    worker.fields.set(thread, Threads.EXCEPTION, Fields.get(message, WaitQueues.PAYLOAD));
    complete(worker, Fields.get(message, WaitQueues.THREAD), worker.image.unit());
    return true;
  }

  synchronized void sleep(Worker worker, long nanos) {
    long thread = worker.thread();
    if (block(worker, Threads.State.SLEEPING)) {
      Timer timer = new Timer(now() + nanos, sleepers.add(worker.capability.barrier, thread));
      Fields.setWord(thread, Threads.DEADLINE, timer.deadline);
      Fields.setWord(thread, Threads.TIMER, timer.handle);
      timers.add(timer);
      nextDeadline = timers.first().deadline;
    }
  }

  /** Makes a blocked thread runnable. It will try again what it blocked in. */
  void wake(Worker worker, long thread) {
    if (Threads.state(thread) == Threads.State.SLEEPING) {
      long handle = Fields.get(thread, Threads.TIMER);
      timers.remove(new Timer(Fields.get(thread, Threads.DEADLINE), handle));
      sleepers.free(worker.capability.barrier, handle);
      nextDeadline = timers.isEmpty() ? Long.MAX_VALUE : timers.first().deadline;
    }
    worker.queues.removeAll(thread);
    worker.events.threadWoken(Fields.get(thread, Threads.NUMBER));
    enqueue(worker, thread);
  }

  /** Wakes the threads of a queue, perhaps {@link Wakeups in batches}. */
  synchronized void wakeAll(Worker worker, long queue) {
    wakeups.serve(worker, Scheduler::wakeFirst, queue, Refs.NULL);
  }

  /** Wakes the thread of an entry, with its primitive done unless the result is null. */
  private static boolean wakeFirst(Worker worker, long queue, long entry, long result) {
    if (entry == Refs.NULL) {
      return false;
    }
    long thread = Fields.get(entry, WaitQueues.THREAD);
    if (result == Refs.NULL) {
      worker.scheduler.wake(worker, thread);
    } else {
      worker.scheduler.complete(worker, thread, result);
    }
    return true;
  }

  /**
   * Wakes a thread whose primitive has been done for it. The result goes through the write barrier.
   */
  void complete(Worker worker, long thread, long result) {
    worker.fields.set(thread, Threads.VALUE, result);
    Fields.setWord(thread, Threads.COMPLETED, 1);
    wake(worker, thread);
  }

  /** Makes a thread that is not running raise an exception as soon as it does. */
  void interrupt(Worker worker, long thread, long exception) {
    worker.fields.set(thread, Threads.EXCEPTION, exception);
    if (Threads.state(thread).isBlocked()) {
      wake(worker, thread);
    }
  }

  /** Ends the worker's thread. Whoever is waiting to send it an exception goes on. */
  synchronized void finish(Worker worker) {
    long thread = worker.thread();
    Threads.setState(thread, Threads.State.FINISHED);
    worker.events.threadStops(StopStatus.FINISHED);
    wakeups.serve(worker, Scheduler::wakeFirst, thread, worker.image.unit());
    worker.fields.set(thread, Threads.STACK, Refs.NULL);
    worker.setRoot(Worker.THREAD, Refs.NULL);
  }
}
