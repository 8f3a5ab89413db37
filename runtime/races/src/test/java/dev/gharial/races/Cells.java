package dev.gharial.races;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;

/** A segment in which a race lays out its few objects. */
public final class Cells {
  public static final BlockAllocator BLOCKS = new BlockAllocator(MarkBitmap.BYTE);

  /** The level of the oldest generation under the default flags. */
  public static final int OLD = Spaces.levelOfGeneration(1);

  /** A constructor with two pointers. */
  public static final long PAIR =
      InfoTables.pointersFirst("Pair", ClosureType.CONSTRUCTOR, 0, 2, 0);

  private static final int CELL_BYTES = 64;

  private final long segment = BLOCKS.allocateSegment();
  private long cursor = segment;

  /** Makes a segment with this byte in {@link Spaces}. */
  public Cells(int space) {
    Spaces.setSegment(segment, space);
  }

  /** Makes an old segment, all of whose objects count as having been there at the snapshot. */
  public static Cells inSnapshot() {
    Cells cells = new Cells(Spaces.ofLevel(OLD));
    SnapshotCursors.set(cells.segment, cells.segment + Geometry.SEGMENT_BYTES);
    return cells;
  }

  /** Forgets every object. */
  public Cells clear() {
    cursor = segment;
    return this;
  }

  /** Returns an unmarked cell of 64 bytes. Those of one race have their marks side by side. */
  public long cell() {
    long cell = cursor;
    cursor += CELL_BYTES;
    MarkBitmap.BYTE.set(cell, MarkBitmap.UNMARKED);
    MarkBitmap.ATOMIC.set(cell, MarkBitmap.UNMARKED);
    return cell;
  }

  public long object(long header, long... fields) {
    long address = cell();
    Memory.store(address, header);
    for (int i = 0; i < fields.length; i++) {
      Memory.store(Refs.field(address, i), fields[i]);
    }
    return address + Closures.tag(header);
  }

  public long pair(long first, long second) {
    return object(PAIR, first, second);
  }

  public long leaf() {
    return pair(Refs.NULL, Refs.NULL);
  }

  public static long field(long ref, int index) {
    return Memory.load(Refs.field(ref, index));
  }
}
