package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Pages;
import org.jspecify.annotations.Nullable;

/**
 * The pages behind a heap's megablocks, their side tables and their marks. A <em>mask</em> has a
 * bit for each segment of a megablock.
 */
final class MegablockPages {
  static final long ALL = -1L >>> (Long.SIZE - MEGABLOCK_BYTES / SEGMENT_BYTES);

  /** The memory behind a megablock that is all there. */
  final long footprintBytes;

  private final @Nullable MarkBitmap bitmap;
  private final long pageBytes = Pages.pageBytes();

  MegablockPages(@Nullable MarkBitmap bitmap) {
    this.bitmap = bitmap;
    footprintBytes =
        MEGABLOCK_BYTES
            + Geometry.TABLE_BYTES_PER_MEGABLOCK
            + (bitmap == null ? 0 : bitmap.bytesFor(MEGABLOCK_BYTES));
  }

  static long megablockOf(long address) {
    return address & -MEGABLOCK_BYTES;
  }

  /** The mask of some adjacent segments of one megablock. */
  static long maskOf(long start, long bytes) {
    return -1L >>> (Long.SIZE - bytes / SEGMENT_BYTES) << (start % MEGABLOCK_BYTES / SEGMENT_BYTES);
  }

  /** The lowest run of adjacent segments in a mask. */
  static long firstRun(long mask) {
    return mask & ~(mask + Long.lowestOneBit(mask));
  }

  /** How far into its megablock a mask's first segment is. */
  static long offsetOf(long mask) {
    return Long.numberOfTrailingZeros(mask) * SEGMENT_BYTES;
  }

  static long bytesOf(long mask) {
    return Long.bitCount(mask) * SEGMENT_BYTES;
  }

  /** The memory that a megablock does without while these segments are given back. */
  long savedBytes(long mask) {
    if (mask == ALL) {
      return footprintBytes;
    }
    long saved = 0;
    for (long rest = mask; rest != 0; rest ^= firstRun(rest)) {
      long start = offsetOf(rest);
      long end = start + bytesOf(firstRun(rest));
      saved += wholePages(start, end);
      if (bitmap != null) {
        saved += wholePages(bitmap.bytesFor(start), bitmap.bytesFor(end));
      }
    }
    return saved;
  }

  private long wholePages(long start, long end) {
    return Math.max((end & -pageBytes) - Memory.alignUp(start, pageBytes), 0);
  }

  /** Faults in segments that no other thread is using. */
  void touch(long megablock, long mask) {
    if (mask == ALL) {
      Geometry.forEachTable(megablock, MEGABLOCK_BYTES, Pages::touch);
    }
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      long segment = megablock + offsetOf(rest);
      Pages.touch(segment, SEGMENT_BYTES);
      if (bitmap != null) {
        Pages.touch(bitmap.locate(segment), bitmap.bytesFor(SEGMENT_BYTES));
      }
    }
  }

  /**
   * Gives back the segments that are in {@code after} and not in {@code before}. No other thread
   * may use the earlier ones meanwhile either, since a page of marks covers several segments.
   */
  void giveBack(long megablock, long before, long after) {
    if (before == 0) {
      keepSmall(megablock);
    }
    if (after == ALL) {
      Pages.renew(megablock, MEGABLOCK_BYTES);
      Geometry.forEachTable(megablock, MEGABLOCK_BYTES, Pages::giveBack);
    }
    for (long rest = after; rest != 0; rest ^= firstRun(rest)) {
      long run = firstRun(rest);
      if ((run & ~before) != 0) {
        long start = megablock + offsetOf(run);
        Pages.giveBack(start, bytesOf(run));
        if (bitmap != null) {
          Pages.giveBack(bitmap.locate(start), bitmap.bytesFor(bytesOf(run)));
        }
      }
    }
  }

  /** Keeps Linux from filling a megablock's holes, at a fault or later, to make huge pages. */
  void keepSmall(long megablock) {
    Pages.keepSmall(megablock, MEGABLOCK_BYTES);
    if (bitmap != null) {
      Pages.keepSmall(bitmap.locate(megablock), bitmap.bytesFor(MEGABLOCK_BYTES));
    }
  }

  /** Lets a megablock that is all there again have huge pages. */
  void mend(long megablock) {
    Pages.allowHuge(megablock, MEGABLOCK_BYTES);
    if (bitmap != null) {
      Pages.allowHuge(bitmap.locate(megablock), bitmap.bytesFor(MEGABLOCK_BYTES));
    }
  }

  /**
   * Zeroes megablocks and their tables, and leaves them to other heaps.
   *
   * @param split whether giving back may have split their huge pages
   */
  void release(long start, long bytes, boolean split) {
    Geometry.RangeAction clear = split ? Pages::renew : Pages::discard;
    clear.apply(start, bytes);
    Geometry.forEachTable(start, bytes, clear);
    if (bitmap != null) {
      clear.apply(bitmap.locate(start), bitmap.bytesFor(bytes));
    }
    AddressSpace.release(start, bytes);
  }
}
