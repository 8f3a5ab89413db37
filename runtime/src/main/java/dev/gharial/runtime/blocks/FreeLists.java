package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BLOCKS;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.memory.Memory;
import java.util.function.LongConsumer;

/**
 * The free groups of one heap, in doubly linked lists by size, with the length of each recorded at
 * both of its ends. Allocating and freeing take constant time.
 *
 * <p>Short groups have a list for each length, and long ones a list for each doubling. Groups that
 * contain an aligned segment have lists apart from those that do not, so that the hole left by one
 * segment is found again for the next.
 */
final class FreeLists {
  /** From this length on, every group contains an aligned segment. */
  private static final int LONG_BLOCKS = 2 * SEGMENT_BLOCKS;

  private static final int FIRST_WITH_SEGMENT = LONG_BLOCKS;
  private static final int FIRST_LONG = FIRST_WITH_SEGMENT + SEGMENT_BLOCKS;

  /** How far to look down a list whose groups may or may not be long enough. */
  private static final int PROBES = 8;

  private final long[] heads = new long[Long.SIZE];
  private long occupied;
  private long blocks;
  private long segments;
  private long megablocks;

  long blocks() {
    return blocks;
  }

  /** How many aligned segments the free groups contain. */
  long segments() {
    return segments;
  }

  /** How many aligned megablocks they contain. */
  long megablocks() {
    return megablocks;
  }

  private static long segmentsIn(long group, int length) {
    return alignedIn(group, length, SEGMENT_BYTES);
  }

  private static long alignedIn(long group, int length, long unitBytes) {
    return Math.max(group + length * BLOCK_BYTES - Memory.alignUp(group, unitBytes), 0) / unitBytes;
  }

  private static int listOf(long group, int length) {
    return segmentsIn(group, length) > 0 ? listWithSegment(length) : length;
  }

  private static int listWithSegment(int length) {
    return length < LONG_BLOCKS
        ? FIRST_WITH_SEGMENT + Math.max(length - SEGMENT_BLOCKS, 0)
        : Math.min(
            FIRST_LONG
                + Integer.numberOfLeadingZeros(LONG_BLOCKS)
                - Integer.numberOfLeadingZeros(length),
            Long.SIZE - 1);
  }

  void add(long group, int length) {
    int list = listOf(group, length);
    long next = heads[list];
    tag(group, length, length);
    Descriptors.setNext(group, next);
    Descriptors.setPrevious(group, 0);
    if (next != 0) {
      Descriptors.setPrevious(next, group);
    }
    heads[list] = group;
    occupied |= 1L << list;
    blocks += length;
    segments += segmentsIn(group, length);
    megablocks += alignedIn(group, length, MEGABLOCK_BYTES);
  }

  /** Removes a free group, and returns its length. */
  int remove(long group) {
    int length = Descriptors.freeBlocks(group);
    int list = listOf(group, length);
    long next = Descriptors.next(group);
    long previous = Descriptors.previous(group);
    if (next != 0) {
      Descriptors.setPrevious(next, previous);
    }
    if (previous != 0) {
      Descriptors.setNext(previous, next);
    } else {
      heads[list] = next;
      if (next == 0) {
        occupied &= ~(1L << list);
      }
    }
    tag(group, length, 0);
    blocks -= length;
    segments -= segmentsIn(group, length);
    megablocks -= alignedIn(group, length, MEGABLOCK_BYTES);
    return length;
  }

  private static void tag(long group, int length, int value) {
    Descriptors.setFreeBlocks(group, value);
    Descriptors.setFreeBlocks(group + (length - 1) * BLOCK_BYTES, value);
  }

  /** A short free group of at least this length, or 0. */
  long find(int length) {
    int list = listWithSegment(length);
    if (length < LONG_BLOCKS) {
      long withoutSegment = (-1L << length) & (1L << FIRST_WITH_SEGMENT) - 1;
      return first(withoutSegment | -1L << list);
    }
    long group = heads[list];
    for (int probe = 0; probe < PROBES && group != 0; probe++) {
      if (Descriptors.freeBlocks(group) >= length) {
        return group;
      }
      group = Descriptors.next(group);
    }
    return first(-2L << list);
  }

  /** A short free group that contains an aligned segment, or 0. */
  long findSegment() {
    return first(-1L << FIRST_WITH_SEGMENT);
  }

  /** A free group that contains an aligned megablock, or 0. */
  long findMegablock() {
    int shortest = listWithSegment((int) (MEGABLOCK_BYTES / BLOCK_BYTES));
    for (int list = heads.length - 1; list >= shortest && megablocks > 0; list--) {
      for (long group = heads[list]; group != 0; group = Descriptors.next(group)) {
        if (Memory.alignUp(group, MEGABLOCK_BYTES) + MEGABLOCK_BYTES <= endOf(group)) {
          return group;
        }
      }
    }
    return 0;
  }

  /** A long free group that contains an aligned segment, or 0. */
  long findLongest() {
    return first(Long.highestOneBit(occupied) & -1L << FIRST_WITH_SEGMENT);
  }

  static long endOf(long group) {
    return group + Descriptors.freeBlocks(group) * BLOCK_BYTES;
  }

  private long first(long lists) {
    long candidates = occupied & lists;
    return candidates == 0 ? 0 : heads[Long.numberOfTrailingZeros(candidates)];
  }

  void forEach(LongConsumer action) {
    for (long head : heads) {
      for (long group = head; group != 0; group = Descriptors.next(group)) {
        action.accept(group);
      }
    }
  }
}
