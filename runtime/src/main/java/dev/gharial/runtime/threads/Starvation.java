package dev.gharial.runtime.threads;

/**
 * Tells when a thread of low priority is getting too little of a processor, and for how long one of
 * normal priority should then stand in. It is arithmetic on the times that it is given.
 */
final class Starvation {
  /** The thread is judged once it has wanted a processor for this long. */
  static final long WINDOW_NANOS = 200_000_000;

  static final long FIRST_RELIEF_NANOS = 1_000_000_000;
  static final long LONGEST_RELIEF_NANOS = 64 * FIRST_RELIEF_NANOS;

  /** Beside one busy thread of normal priority it gets about a thirtieth. */
  private static final int LEAST_SHARE = 8;

  /**
   * While the process itself keeps every processor busy, it takes this many windows in a row. The
   * usual cause is a burst of the JVM's compiler, and one more thread would only displace a
   * mutator.
   */
  static final int WINDOWS_OF_OWN_LOAD = 15;

  private static final double FULL_LOAD = 0.8;

  private final int processors;
  private long wantedNanos;
  private long beganAt;
  private long threadNanosBefore;
  private long processNanosBefore;
  private int starvedWindows;
  private long reliefNanos;

  Starvation(int processors) {
    this.processors = processors;
  }

  /** Begins a window, with the time, and the processor time of the thread and of the process. */
  void begin(long now, long threadNanos, long processNanos) {
    wantedNanos = 0;
    beganAt = now;
    threadNanosBefore = threadNanos;
    processNanosBefore = processNanos;
  }

  /** Hears that the thread has wanted a processor, and returns whether a verdict is due. */
  boolean wanted(long nanos) {
    wantedNanos += nanos;
    return wantedNanos >= WINDOW_NANOS;
  }

  /** Ends a window and begins the next. Returns how long the thread should be relieved, or 0. */
  long verdict(long now, long threadNanos, long processNanos) {
    boolean starved = (threadNanos - threadNanosBefore) * LEAST_SHARE < wantedNanos;
    boolean ownLoad =
        (double) (processNanos - processNanosBefore)
            > FULL_LOAD * processors * (double) (now - beganAt);
    begin(now, threadNanos, processNanos);
    starvedWindows = starved ? Math.min(starvedWindows + 1, WINDOWS_OF_OWN_LOAD) : 0;
    boolean relieved = starved && (!ownLoad || starvedWindows == WINDOWS_OF_OWN_LOAD);
    reliefNanos =
        relieved ? Math.clamp(4 * reliefNanos, FIRST_RELIEF_NANOS, LONGEST_RELIEF_NANOS) : 0;
    return reliefNanos;
  }
}
