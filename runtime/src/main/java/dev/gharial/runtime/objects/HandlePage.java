package dev.gharial.runtime.objects;

import org.jspecify.annotations.Nullable;

/** A page of a {@link HandleTable}, with a bit for each slot that is taken. */
final class HandlePage {
  private static final int WORD_SHIFT = 6;

  /** One word sums up the words of bits, so the lowest vacant slot is found with no search. */
  static final int SHIFT = 2 * WORD_SHIFT;

  static final int SLOTS = 1 << SHIFT;

  /** The array that holds the slots. It never moves. */
  final long address;

  @Nullable HandlePage nextSpare;

  private final long[] taken = new long[Long.SIZE];
  private long fullWords;
  private long occupiedWords;

  HandlePage(long address) {
    this.address = address;
  }

  boolean isFull() {
    return fullWords == -1L;
  }

  boolean isEmpty() {
    return occupiedWords == 0;
  }

  /** Takes the lowest vacant slot of a page that is not full. */
  int take() {
    int word = Long.numberOfTrailingZeros(~fullWords);
    int bit = Long.numberOfTrailingZeros(~taken[word]);
    long bits = taken[word] | 1L << bit;
    occupiedWords |= 1L << word;
    if (bits == -1L) {
      fullWords |= 1L << word;
    }
    taken[word] = bits;
    return word << WORD_SHIFT | bit;
  }

  void release(int element) {
    int word = element >>> WORD_SHIFT;
    taken[word] &= ~(1L << element % Long.SIZE);
    fullWords &= ~(1L << word);
    if (taken[word] == 0) {
      occupiedWords &= ~(1L << word);
    }
  }
}
