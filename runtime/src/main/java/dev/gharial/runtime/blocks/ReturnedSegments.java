package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import java.util.BitSet;

/**
 * The segments of one heap whose memory has gone back to the system, as a mask for each megablock.
 * The allocator's lock guards it.
 *
 * <h2>Note: returned memory keeps its addresses</h2>
 *
 * <p>The marker may hold a stale young address, which is harmless because its snapshot cursor is 0.
 * Another heap would set that cursor. So even a megablock with nothing left in it stays with its
 * heap until that closes. See {@code GivingBackProperties}.
 */
final class ReturnedSegments {
  /** The masks of the process, so that none is allocated in a collection. Each has one owner. */
  private static final long[] MASKS = new long[AddressSpace.MEGABLOCKS];

  private final MegablockPages pages;
  private final BitSet incomplete = new BitSet(AddressSpace.MEGABLOCKS);

  /** The megablocks whose returned segments a thread is working on without the lock. */
  private final BitSet busy = new BitSet(AddressSpace.MEGABLOCKS);

  /** The megablocks that are all there again, and still barred from huge pages. */
  private final BitSet unmended = new BitSet(AddressSpace.MEGABLOCKS);

  /** Whether there may be any. It is read without the lock. */
  private volatile boolean needsMending;

  private long bytes;
  private long savedBytes;

  ReturnedSegments(MegablockPages pages) {
    this.pages = pages;
  }

  long bytes() {
    return bytes;
  }

  /** The memory that the heap does without, side tables included. */
  long savedBytes() {
    return savedBytes;
  }

  long mask(long address) {
    int index = AddressSpace.index(address);
    return incomplete.get(index) ? MASKS[index] : 0;
  }

  void setMask(long megablock, long mask) {
    int index = AddressSpace.index(megablock);
    long before = mask(megablock);
    bytes += MegablockPages.bytesOf(mask) - MegablockPages.bytesOf(before);
    savedBytes += pages.savedBytes(mask) - pages.savedBytes(before);
    MASKS[index] = mask;
    incomplete.set(index, mask != 0);
    unmended.set(index, mask == 0);
    if (mask == 0) {
      needsMending = true;
    }
  }

  /** The returned segments in a row from this address on, as far as its megablock goes. */
  long bytesFrom(long address) {
    return Long.numberOfTrailingZeros(~maskFrom(address)) * SEGMENT_BYTES;
  }

  private long maskFrom(long address) {
    return mask(address) >>> (address % MEGABLOCK_BYTES / SEGMENT_BYTES);
  }

  boolean contains(long address) {
    return (maskFrom(address) & 1) != 0;
  }

  /** The first returned segment that ends after this address, or 0. */
  long next(long address) {
    long here = maskFrom(address);
    if (here != 0) {
      return (address & -SEGMENT_BYTES) + MegablockPages.offsetOf(here);
    }
    int index = incomplete.nextSetBit(AddressSpace.index(address) + 1);
    return index < 0 ? 0 : index * MEGABLOCK_BYTES + MegablockPages.offsetOf(MASKS[index]);
  }

  /** The first megablock that has returned segments and is not busy, or 0. */
  long firstIdle() {
    return Math.max(nextIdle(incomplete), 0) * MEGABLOCK_BYTES;
  }

  private int nextIdle(BitSet megablocks) {
    int index = megablocks.nextSetBit(0);
    while (index >= 0 && busy.get(index)) {
      index = megablocks.nextSetBit(index + 1);
    }
    return index;
  }

  boolean isBusy(long address) {
    return busy.get(AddressSpace.index(address));
  }

  boolean isAnyBusy() {
    return !busy.isEmpty();
  }

  void setBusy(long megablock, boolean value) {
    busy.set(AddressSpace.index(megablock), value);
  }

  boolean needsMending() {
    return needsMending;
  }

  /**
   * Removes a megablock from those that wait for {@link MegablockPages#mend}, or returns 0. A busy
   * one waits on: of two threads at work on it, the first to finish would end the other's claim.
   */
  long pollUnmended() {
    int index = nextIdle(unmended);
    if (index < 0) {
      needsMending = !unmended.isEmpty();
      return 0;
    }
    unmended.clear(index);
    return index * MEGABLOCK_BYTES;
  }

  void clear() {
    incomplete.clear();
    unmended.clear();
    bytes = 0;
    savedBytes = 0;
  }
}
