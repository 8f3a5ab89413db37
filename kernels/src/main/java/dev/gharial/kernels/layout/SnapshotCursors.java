package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * For each segment, where its allocation cursor stood at the snapshot. It is 0 for all other
 * memory, so that one comparison tells the marker to pass over young objects, new segments and
 * stale young addresses alike. Only the non-moving collector writes it.
 */
public final class SnapshotCursors {
  private SnapshotCursors() {}

  public static long of(long address) {
    return Memory.load(entry(address));
  }

  public static void set(long segment, long cursor) {
    Memory.store(entry(segment), cursor);
  }

  private static long entry(long address) {
    return Geometry.SNAPSHOT_CURSORS
        + (Geometry.segmentOf(Refs.address(address)) >>> Geometry.SNAPSHOT_CURSOR_SHIFT);
  }
}
