package dev.gharial.runtime.eventlog;

/**
 * The threads that were made for a spark and have not yet run, each with the pool that its spark
 * came from. Readers expect a spark to be taken by a running thread, so that event waits here.
 */
final class SparkThreads {
  static final int NONE = -1;

  private final int[] threads;
  private final int[] pools;
  private int size;

  /**
   * A worker takes a spark only when it finds the run queue empty. So each has at most one such
   * thread in the queue, and one that it has dequeued.
   */
  SparkThreads(int capabilities) {
    threads = new int[2 * capabilities];
    pools = new int[2 * capabilities];
  }

  synchronized void add(int thread, int pool) {
    threads[size] = thread;
    pools[size++] = pool;
  }

  /** Forgets a thread, and returns its pool or {@link #NONE}. */
  synchronized int remove(int thread) {
    for (int i = 0; i < size; i++) {
      if (threads[i] == thread) {
        int pool = pools[i];
        threads[i] = threads[--size];
        pools[i] = pools[size];
        return pool;
      }
    }
    return NONE;
  }
}
