package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * The intrusive mark of a static object: the word before its header, which holds the number of the
 * last major collection that reached it. A number, unlike an alternating flag, cannot be mistaken
 * for current on an object that has gone unreached for two collections.
 */
public final class StaticMarks {
  public static final int BYTES = Memory.WORD_BYTES;

  /** The mark of an object that leads to no CAF, so that no collection need trace it. */
  public static final long INERT = -1;

  private StaticMarks() {}

  public static boolean isInert(long address) {
    return Memory.load(address - BYTES) == INERT;
  }

  public static boolean isMarked(long address, long collection) {
    return Memory.load(address - BYTES) == collection;
  }

  /** Marks an object, and returns whether the caller was the first to. */
  public static boolean claim(long address, long collection) {
    long mark = Memory.load(address - BYTES);
    // Pairs with the same update by the other workers of this collection.
    return mark != collection
        && Memory.compareAndExchange(address - BYTES, mark, collection) == mark;
  }
}
