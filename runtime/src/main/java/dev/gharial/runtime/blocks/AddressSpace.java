package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Pages;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The megablocks of the process. One that no heap holds is all zeroes, as are its side tables. */
final class AddressSpace {
  static final int MEGABLOCKS = index(Memory.BYTES);

  private static final int FIRST = index(Geometry.HEAP_START);
  private static final BitSet TAKEN = new BitSet(MEGABLOCKS);

  private AddressSpace() {}

  static int index(long address) {
    return (int) (address / MEGABLOCK_BYTES);
  }

  /** Returns the lowest run of this many megablocks, or 0 if there is none. */
  static synchronized long acquire(int count) {
    int first = TAKEN.nextClearBit(FIRST);
    while (count <= MEGABLOCKS - first) {
      int taken = TAKEN.nextSetBit(first);
      if (taken < 0 || taken - first >= count) {
        TAKEN.set(first, first + count);
        return first * MEGABLOCK_BYTES;
      }
      first = TAKEN.nextClearBit(taken);
    }
    return 0;
  }

  /** Gives megablocks back to the operating system. */
  static void release(long start, long bytes, @Nullable MarkBitmap bitmap) {
    Pages.discard(start, bytes);
    Geometry.forEachTable(start, bytes, Pages::discard);
    if (bitmap != null) {
      Pages.discard(bitmap.locate(start), bitmap.bytesFor(bytes));
    }
    synchronized (AddressSpace.class) {
      TAKEN.clear(index(start), index(start + bytes));
    }
  }
}
