package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.runtime.eventlog.StopStatus;

/**
 * The layout of a thread. It starts as a {@link WaitQueues queue}, of the exceptions sent to it.
 */
final class Threads {
  /** The next in the run queue. */
  static final int LINK = 2;

  /** The newest chunk. */
  static final int STACK = 3;

  /** What to enter when it next runs. */
  static final int VALUE = 4;

  /** An exception to raise before it does anything else. */
  static final int EXCEPTION = 5;

  /** The first of its entries in wait queues. */
  static final int WAITING = 6;

  static final int TRANSACTION = 7;

  /** The weak pointer that reports it when it is unreachable. */
  static final int REGISTRATION = 8;

  static final int NUMBER = 9;
  static final int STATE = 10;
  static final int MASK = 11;

  /**
   * 1 if the primitive that it blocked in has been done for it, and {@link #VALUE} is the result.
   */
  static final int COMPLETED = 12;

  static final int STACK_BYTES = 13;

  /** When it is to wake, and the handle that holds it until then. */
  static final int DEADLINE = 14;

  static final int TIMER = 15;

  /** 1 if it runs finalizers, and goes on to the next when one ends. */
  static final int FINALIZES = 16;

  static final long HEADER =
      InfoTables.pointersFirst("Thread", ClosureType.THREAD, 0, NUMBER, FINALIZES + 1 - NUMBER);

  /** The number of the main thread. */
  static final long MAIN = 1;

  static final int UNMASKED = 0;
  static final int MASKED = 1;
  static final int UNINTERRUPTIBLE = 2;

  /** What a thread is doing. It changes only under the scheduler's lock. */
  enum State {
    RUNNING(StopStatus.YIELDING),
    RUNNABLE(StopStatus.YIELDING),
    FINISHED(StopStatus.FINISHED),
    ON_MVAR(StopStatus.ON_MVAR),
    ON_STM(StopStatus.ON_STM),
    ON_BLACKHOLE(StopStatus.ON_BLACKHOLE),
    ON_THROW(StopStatus.ON_THROW),
    SLEEPING(StopStatus.ON_DELAY);

    private static final State[] ALL = values();

    /** How the event log shows a thread that stops running to enter this state. */
    final StopStatus stopStatus;

    State(StopStatus stopStatus) {
      this.stopStatus = stopStatus;
    }

    boolean isBlocked() {
      return compareTo(FINISHED) > 0;
    }
  }

  private Threads() {}

  static State state(long thread) {
    return State.ALL[(int) Fields.get(thread, STATE)];
  }

  static void setState(long thread, State state) {
    Fields.setWord(thread, STATE, state.ordinal());
  }
}
