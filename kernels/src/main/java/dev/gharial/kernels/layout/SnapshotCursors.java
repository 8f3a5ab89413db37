package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * For each segment, where its allocation cursor stood at the snapshot. It is 0 for most other
 * memory, so that one comparison tells the marker to pass over young objects, new segments and
 * stale young addresses alike.
 *
 * <p>Memory whose objects have no marks of their own has a negative entry: {@link #STATIC} for
 * static objects, or the negated address of the compact region that it belongs to.
 */
public final class SnapshotCursors {
  public static final long STATIC = -1;

  /**
   * Static objects in a segment taken since the snapshot. The marker must not enter it, since it
   * may still hold a stale address from when that memory was young.
   */
  public static final long NEW_STATIC = -2;

  private SnapshotCursors() {}

  public static long of(long address) {
    return Memory.load(entry(address));
  }

  public static void set(long segment, long cursor) {
    Memory.store(entry(segment), cursor);
  }

  public static boolean isStatic(long ref) {
    long entry = of(ref);
    return entry == STATIC || entry == NEW_STATIC;
  }

  /** The compact region that holds an object, or 0. */
  public static long regionOf(long ref) {
    long entry = of(ref);
    return entry < NEW_STATIC ? -entry : 0;
  }

  private static long entry(long address) {
    return Geometry.SNAPSHOT_CURSORS
        + (Geometry.segmentOf(Refs.address(address)) >>> Geometry.SNAPSHOT_CURSOR_SHIFT);
  }
}
