package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;

/**
 * Doubly linked queues of blocked threads, in the heap, for use under the scheduler's lock.
 *
 * <p>An {@code MVar}, a {@code TVar}, a blackhole's blocking queue and a thread all start with the
 * two ends of such a queue. A thread is reachable through a queue only while it really waits there,
 * which is what makes deadlock detection exact.
 */
final class WaitQueues {
  static final int FIRST = 0;
  static final int LAST = 1;

  /** The value of a variable, or the owner of a blackhole. */
  static final int CONTENT = 2;

  /** What identifies a {@code TVar} wherever it moves. */
  static final int TVAR_NUMBER = 3;

  static final long MVAR = InfoTables.pointersFirst("MVar", ClosureType.MVAR, 0, 3, 0);
  static final long TVAR = InfoTables.pointersFirst("TVar", ClosureType.TVAR, 0, 3, 1);
  static final long BLOCKING_QUEUE =
      InfoTables.pointersFirst("BlockingQueue", ClosureType.BLOCKING_QUEUE, 0, 3, 0);

  /** The fields of an entry. */
  static final int THREAD = 0;

  /** A value to put, or an exception to raise. */
  static final int PAYLOAD = 1;

  /** The same thread's entry in another queue. */
  static final int SIBLING = 2;

  private static final int QUEUE = 3;
  private static final int NEXT = 4;
  private static final int PREVIOUS = 5;

  /** 1 for a thread that only reads an {@code MVar}. */
  static final int READS = 6;

  static final long ENTRY =
      InfoTables.pointersFirst("WaitEntry", ClosureType.WAIT_ENTRY, 0, READS, 1);

  private final Fields fields;

  WaitQueues(Fields fields) {
    this.fields = fields;
  }

  /** Puts a thread in a queue, at the back or the front, with a new entry. */
  void add(long queue, long entry, long thread, boolean atFront) {
    fields.set(entry, THREAD, thread);
    fields.set(entry, QUEUE, queue);
    fields.set(entry, SIBLING, Fields.get(thread, Threads.WAITING));
    fields.set(thread, Threads.WAITING, entry);
    long previous = atFront ? Refs.NULL : Fields.get(queue, LAST);
    long next = atFront ? Fields.get(queue, FIRST) : Refs.NULL;
    join(queue, previous, entry);
    join(queue, entry, next);
  }

  /** Takes a thread out of every queue that it is in. */
  void removeAll(long thread) {
    for (long entry = fields.take(thread, Threads.WAITING);
        entry != Refs.NULL;
        entry = Fields.get(entry, SIBLING)) {
      // The links are cleared so that a dead old entry does not keep young neighbours alive.
      join(Fields.get(entry, QUEUE), fields.take(entry, PREVIOUS), fields.take(entry, NEXT));
    }
  }

  private void join(long queue, long previous, long next) {
    fields.set(
        previous == Refs.NULL ? queue : previous, previous == Refs.NULL ? FIRST : NEXT, next);
    fields.set(next == Refs.NULL ? queue : next, next == Refs.NULL ? LAST : PREVIOUS, previous);
  }
}
