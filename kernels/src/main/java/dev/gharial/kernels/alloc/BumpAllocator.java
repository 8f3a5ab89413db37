package dev.gharial.kernels.alloc;

import dev.gharial.kernels.memory.Padded;

/**
 * Allocates from a range by moving a cursor. The test and the move are separate calls, because only
 * the caller knows which references to save before it finds a new range.
 */
public class BumpAllocator extends Padded {
  private long cursor;
  private long limit;

  final int cellBytes;

  /**
   * The free cells beyond the range that are known so far: a bit for each, from {@link #window} on.
   */
  long upcoming;

  long window;

  public BumpAllocator() {
    this(0);
  }

  /** Makes an allocator for a run of cells. */
  BumpAllocator(int cellBytes) {
    this.cellBytes = cellBytes;
  }

  /** How much an object takes here: its own size, or that of a cell. */
  public final int roundUp(int bytes) {
    return Math.max(bytes, cellBytes);
  }

  public final boolean fits(long bytes) {
    return cursor + bytes <= limit;
  }

  /**
   * As {@link #fits}, after moving on to the next run of free cells if need be and one is known. It
   * loads no mark, and is one method so that C2 leaves no call on its rare path.
   */
  public final boolean findRoom(long bytes) {
    if (cursor + bytes <= limit) {
      return true;
    }
    long cells = upcoming;
    if (cells == 0) {
      return false;
    }
    // Adding the lowest bit carries through the lowest run of ones.
    long carried = cells + (cells & -cells);
    upcoming = cells & carried;
    cursor = window + (long) Long.numberOfTrailingZeros(cells) * cellBytes;
    limit = window + (long) Long.numberOfTrailingZeros(carried) * cellBytes;
    return true;
  }

  /** Allocates what {@link #fits} has allowed. */
  public final long take(long bytes) {
    long object = cursor;
    cursor = object + bytes;
    return object;
  }

  public final long cursor() {
    return cursor;
  }

  public final long limit() {
    return limit;
  }

  public final void setRange(long start, long end) {
    cursor = start;
    limit = end;
  }
}
