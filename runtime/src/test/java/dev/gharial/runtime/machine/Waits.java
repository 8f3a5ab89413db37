package dev.gharial.runtime.machine;

import dev.gharial.runtime.mutator.WriteBarrier;

/** Lets tests in other packages build wait queues with no program. */
public final class Waits {
  public static final long THREAD = Threads.HEADER;
  public static final long QUEUE = WaitQueues.TVAR;
  public static final long ENTRY = WaitQueues.ENTRY;

  private Waits() {}

  /** The first and the last thread of a queue that is not empty. */
  public static long[] threadsAtTheEnds(long queue) {
    return new long[] {
      Fields.get(Fields.get(queue, WaitQueues.FIRST), WaitQueues.THREAD),
      Fields.get(Fields.get(queue, WaitQueues.LAST), WaitQueues.THREAD)
    };
  }

  public static void removeAll(WriteBarrier barrier, long thread) {
    new WaitQueues(new Fields(barrier)).removeAll(thread);
  }

  /** Puts a thread at the back of a queue. */
  public static void add(WriteBarrier barrier, long queue, long entry, long thread) {
    new WaitQueues(new Fields(barrier)).add(queue, entry, thread, false);
  }
}
