package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import java.util.BitSet;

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

  /** Takes back megablocks that have been zeroed. */
  static synchronized void release(long start, long bytes) {
    TAKEN.clear(index(start), index(start + bytes));
  }
}
