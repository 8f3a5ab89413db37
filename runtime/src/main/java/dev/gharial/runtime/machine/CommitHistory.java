package dev.gharial.runtime.machine;

/**
 * The numbers of the {@code TVar}s that commits wrote most recently, under the scheduler's lock. A
 * large transaction looks these up in its log, instead of checking all that it has used.
 */
final class CommitHistory {
  /** A ring, whose length is a power of two. */
  private long[] numbers = new long[64];

  private long writes;

  /** The first write that went into this ring. */
  private long start;

  /** Counts the writes of all commits so far. */
  long writes() {
    return writes;
  }

  void add(long number) {
    numbers[place(writes++)] = number;
  }

  /** Whether this write, counting from 0, and all later ones are still known. */
  boolean reachesBackTo(long write) {
    return write >= Math.max(start, writes - numbers.length);
  }

  long numberAt(long write) {
    return numbers[place(write)];
  }

  /** Keeps at least this many of the writes to come. */
  void lengthenTo(long length) {
    if (length > numbers.length) {
      numbers = new long[Math.toIntExact(2 * Long.highestOneBit(length))];
      start = writes;
    }
  }

  private int place(long write) {
    return (int) write & numbers.length - 1;
  }
}
