package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Pages;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The megablocks of one heap, and its <em>footprint</em>: the blocks that it holds, used or free,
 * with their side tables. The pool's lock guards it.
 */
final class Megablocks {
  /** A partly held megablock has all its tables, and whole pages of blocks and marks. */
  private static final long ROUNDING_BYTES = Math.max(2 * SEGMENT_BYTES, 3 * Pages.pageBytes());

  final MegablockPages pages;
  final ReturnedSegments returned;
  final boolean limitedBySystem;

  private final BitSet owned = new BitSet(AddressSpace.MEGABLOCKS + 1);
  private final long limitBytes;

  // Written under the lock, and read without it whenever a nursery takes a chunk.
  private volatile long heldBytes;
  private volatile long footprintBytes;

  private int count;
  private long peakFootprintBytes;
  private boolean split;

  Megablocks(@Nullable MarkBitmap bitmap, long mostFootprintBytes) {
    pages = new MegablockPages(bitmap);
    returned = new ReturnedSegments(pages);
    long addressable = (CommittedRange.LIMIT - Geometry.HEAP_START) / MEGABLOCK_BYTES;
    limitBytes = Math.min(mostFootprintBytes, addressable * pages.footprintBytes);
    limitedBySystem =
        limitBytes < mostFootprintBytes && CommittedRange.LIMIT < 1L << Memory.ADDRESS_BITS;
  }

  boolean owns(long address) {
    return address > 0
        && address < Memory.BYTES
        && owned.get(AddressSpace.index(address))
        && !returned.contains(address);
  }

  long heldBytes() {
    return heldBytes;
  }

  long footprintBytes() {
    return footprintBytes;
  }

  long peakFootprintBytes() {
    return peakFootprintBytes;
  }

  long limitBytes() {
    return limitBytes;
  }

  /** Whether the limit leaves room for so many whole megablocks. */
  boolean canAdd(int more) {
    return footprintBytes + more * pages.footprintBytes <= limitBytes;
  }

  /** The bytes of segments that the limit leaves room for. It is negative at the limit. */
  long growthBytes() {
    return blockBytesWithin(limitBytes - footprintBytes - ROUNDING_BYTES);
  }

  long blockBytesWithin(long footprint) {
    return (long) ((double) footprint * MEGABLOCK_BYTES / (double) pages.footprintBytes);
  }

  /** Takes new addresses, whose memory is all held or all returned. */
  void add(long start, int more, boolean held) {
    int first = AddressSpace.index(start);
    owned.set(first, first + more);
    count += more;
    for (int i = 0; i < more && !held; i++) {
      returned.setMask(start + i * MEGABLOCK_BYTES, MegablockPages.ALL);
    }
    resized();
  }

  /** Holds returned segments again, which lie in one megablock. */
  void takeBack(long start, long bytes) {
    long megablock = MegablockPages.megablockOf(start);
    long before = returned.mask(megablock);
    long after = before & ~MegablockPages.maskOf(start, bytes);
    if (before == MegablockPages.ALL && after != 0) {
      split = true;
      pages.keepSmall(megablock);
    }
    returned.setMask(megablock, after);
    resized();
  }

  /** Counts segments of one megablock as returned. The caller gives their pages back. */
  void markReturned(long start, long bytes) {
    long megablock = MegablockPages.megablockOf(start);
    returned.setMask(megablock, returned.mask(megablock) | MegablockPages.maskOf(start, bytes));
    split = true;
    resized();
  }

  private void resized() {
    heldBytes = count * MEGABLOCK_BYTES - returned.bytes();
    footprintBytes = count * pages.footprintBytes - returned.savedBytes();
    peakFootprintBytes = Math.max(peakFootprintBytes, footprintBytes);
  }

  /** Gives every megablock back to the operating system. */
  void releaseAll() {
    for (int first = owned.nextSetBit(0); first >= 0; first = owned.nextSetBit(first)) {
      int end = owned.nextClearBit(first);
      owned.clear(first, end);
      pages.release(first * MEGABLOCK_BYTES, (end - first) * MEGABLOCK_BYTES, split);
    }
    count = 0;
    returned.clear();
    resized();
  }
}
