package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;

import dev.gharial.kernels.layout.Geometry;
import java.util.BitSet;

/** The megablocks of the process. One that no heap holds is all zeroes, as are its side tables. */
final class AddressSpace {
  static final int MEGABLOCKS = index(CommittedRange.LIMIT);

  private static final int FIRST = index(Geometry.HEAP_START);
  private static final BitSet TAKEN = new BitSet(MEGABLOCKS);
  private static final CommittedRange COMMITTED = new CommittedRange();

  private AddressSpace() {}

  static int index(long address) {
    return (int) (address / MEGABLOCK_BYTES);
  }

  /**
   * Returns the lowest run of this many megablocks, or 0 if there is none or the system refuses.
   */
  static synchronized long acquire(int count) {
    int first = TAKEN.nextClearBit(FIRST);
    while (count <= MEGABLOCKS - first) {
      int taken = TAKEN.nextSetBit(first);
      if (taken < 0 || taken - first >= count) {
        if (!COMMITTED.growTo((first + count) * MEGABLOCK_BYTES)) {
          return 0;
        }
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
    COMMITTED.shrinkTo(TAKEN.length() * MEGABLOCK_BYTES);
  }
}
