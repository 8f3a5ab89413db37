package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BLOCKS;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.threads.Waiting;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One heap's blocks. It grows by megablocks on demand, and a freed group merges with its free
 * neighbours, across megablocks too. Groups are not zeroed. The public methods are thread-safe, and
 * the callers of the others hold this object's lock.
 *
 * <p>A block of its megablocks is used, free or <em>returned</em> to the system, and the first two
 * kinds are <em>held</em>. Growth takes returned segments before new megablocks. The limit is on
 * memory and not on addresses: near it, free segments are returned to pay for a group that fits no
 * hole.
 */
public abstract sealed class BlockPool implements AutoCloseable permits BlockAllocator {
  static final int MEGABLOCK_BLOCKS = (int) (MEGABLOCK_BYTES / BLOCK_BYTES);

  final Megablocks megablocks;
  final FreeLists free = new FreeLists();
  private final ReturnedSegments returned;

  /** Written under the lock, and read without it whenever a nursery takes a chunk. */
  private final AtomicLong freeBytes = new AtomicLong();

  /** What was already returned of the megablock that {@link #markSomeReturned} last chose. */
  long maskBefore;

  private long demandBytes;
  private long givenBackBytes;
  private boolean closed;
  private boolean poisons;

  BlockPool(@Nullable MarkBitmap bitmap, long mostFootprintBytes) {
    megablocks = new Megablocks(bitmap, mostFootprintBytes);
    returned = megablocks.returned;
  }

  /** Has everything that is freed from now on overwritten. The heap is not open yet. */
  public void enablePoison() {
    poisons = true;
  }

  /** Whether memory that is reused without coming back here should get {@link Poison} too. */
  public boolean poisons() {
    return poisons;
  }

  /** The length of a free group that surely holds this one. */
  private static int padded(int blocks, boolean aligned) {
    return aligned && blocks > SEGMENT_BLOCKS ? blocks + SEGMENT_BLOCKS - 1 : blocks;
  }

  private long find(int blocks, boolean aligned) {
    return aligned && blocks == SEGMENT_BLOCKS
        ? free.findSegment()
        : free.find(padded(blocks, aligned));
  }

  /** Waits, without the lock, for as long as the pager is at work on memory that a group needs. */
  final void awaitPager(int blocks, boolean aligned) {
    int length = padded(blocks, aligned);
    boolean interrupted = false;
    while (returned.isAnyBusy()
        && find(blocks, aligned) == 0
        && (isNearLimit(length)
            || (findStretch(length, false) == 0 && findStretch(length, true) != 0))) {
      interrupted |= Waiting.await(this);
    }
    Waiting.restore(interrupted);
  }

  /** Takes a group, with a segment's alignment or a block's, even if that passes the limit. */
  final long take(int blocks, boolean aligned) {
    // The free lists of a closed heap lead into memory that another may own.
    if (closed) {
      throw new IllegalStateException("the heap is closed");
    }
    long held = heldBytes();
    long group = find(blocks, aligned);
    if (group == 0) {
      group = grow(blocks, padded(blocks, aligned));
      // The free blocks were of no use, so the heap needed all that it holds.
      demandBytes = Math.max(demandBytes, heldBytes());
    }
    long start = group;
    if (aligned) {
      start = Memory.alignUp(group, SEGMENT_BYTES);
    } else if (heldBytes() - held > MEGABLOCK_BYTES) {
      // It takes the new megablocks, and leaves the faulted reserve before them.
      start = FreeLists.endOf(group) - blocks * BLOCK_BYTES;
    }
    cut(group, start, blocks);
    Descriptors.setBlocks(start, blocks);
    demandBytes = Math.max(demandBytes, usedBytes());
    return start;
  }

  /**
   * The bytes of segments that could be had within the limit after taking a group of this size,
   * which may be 0. Holes that hold no whole segment do not count.
   */
  final long segmentBytesAfter(long groupBytes) {
    long freeSegmentBytes = free.segments() * SEGMENT_BYTES;
    long left = freeSegmentBytes + megablocks.growthBytes();
    if (groupBytes == 0) {
      return left;
    }
    if (groupBytes < left && free.find((int) Geometry.blocksFor(groupBytes)) == 0) {
      // Scattered segments that are returned to pay for it leave their tables behind.
      long scattered = Math.min(groupBytes, freeSegmentBytes - free.megablocks() * MEGABLOCK_BYTES);
      left -= scattered - megablocks.blockBytesWithin(scattered);
    }
    // Each end of the group may spoil a segment.
    return left - groupBytes - 2 * SEGMENT_BYTES;
  }

  private void cut(long group, long start, int blocks) {
    int length = free.remove(group);
    int before = (int) ((start - group) / BLOCK_BYTES);
    if (before > 0) {
      free.add(group, before);
    }
    if (before + blocks < length) {
      free.add(start + blocks * BLOCK_BYTES, length - before - blocks);
    }
    publishFreeBytes();
  }

  /** Frees a group that has a byte in {@link Spaces} for its first block at most. */
  public synchronized void free(long group) {
    Spaces.set(group, Spaces.NONE);
    takeFreed(group, Descriptors.blocks(group));
  }

  public synchronized void freeSegment(long segment) {
    Spaces.setSegment(segment, Spaces.NONE);
    takeFreed(segment, SEGMENT_BLOCKS);
  }

  /** Frees the end of a group, which keeps so many blocks. */
  public synchronized void freeTail(long group, int kept) {
    int blocks = Descriptors.blocks(group);
    Descriptors.setBlocks(group, kept);
    takeFreed(group + kept * BLOCK_BYTES, blocks - kept);
  }

  private void takeFreed(long group, int blocks) {
    if (poisons) {
      Poison.fill(group, blocks * BLOCK_BYTES);
    }
    merge(group, blocks);
    afterFreeing();
  }

  /** Hears that a group has been freed. */
  abstract void afterFreeing();

  private long merge(long group, int blocks) {
    long start = group;
    int length = blocks;
    long after = group + blocks * BLOCK_BYTES;
    if (owns(after) && Descriptors.freeBlocks(after) != 0) {
      length += free.remove(after);
    }
    long before = group - BLOCK_BYTES;
    if (owns(before) && Descriptors.freeBlocks(before) != 0) {
      start -= Descriptors.freeBlocks(before) * BLOCK_BYTES;
      length += free.remove(start);
    }
    free.add(start, length);
    publishFreeBytes();
    return start;
  }

  private void publishFreeBytes() {
    // Pairs with the read in freeBytes(), which orders nothing else and so needs no fence here.
    freeBytes.setRelease(free.blocks() * BLOCK_BYTES);
  }

  private boolean isNearLimit(int blocks) {
    return !megablocks.canAdd(Math.ceilDiv(blocks, MEGABLOCK_BLOCKS) + 1);
  }

  /** Makes a free group of {@code length} blocks, or of {@code blocks} that begin a megablock. */
  private long grow(int blocks, int length) {
    long wantedBytes = Memory.alignUp(length * BLOCK_BYTES, SEGMENT_BYTES);
    boolean more = true;
    while (more && megablocks.growthBytes() < wantedBytes) {
      more = returnNow();
    }
    long stretch = findStretch(length, false);
    if (stretch != 0) {
      return takeBackStretch(stretch, length);
    }
    int count = Math.ceilDiv(blocks, MEGABLOCK_BLOCKS);
    long start = AddressSpace.acquire(count);
    if (start == 0) {
      throw OutOfBlocksException.noAddresses(count * MEGABLOCK_BYTES);
    }
    if (megablocks.canAdd(count)) {
      return adopt(start, count);
    }
    megablocks.add(start, count, false);
    long end = start + Memory.alignUp(blocks * BLOCK_BYTES, SEGMENT_BYTES);
    long group = 0;
    for (long next = start; next < end; next += MEGABLOCK_BYTES) {
      group = takeBack(next, Math.min(end - next, MEGABLOCK_BYTES));
    }
    return group;
  }

  /** The first returned segment of a stretch of this many blocks that are not in use, or 0. */
  private long findStretch(int blocks, boolean evenIfBusy) {
    long first = returned.next(0);
    while (first != 0) {
      long wantedEnd = first - freeBytesAt(first - BLOCK_BYTES) + blocks * BLOCK_BYTES;
      long end = first;
      while (returned.contains(end) && (evenIfBusy || !returned.isBusy(end))) {
        end += returned.bytesFrom(end);
        end += freeBytesAt(end);
        if (end >= wantedEnd) {
          return first;
        }
      }
      first = returned.next(end + returned.bytesFrom(end));
    }
    return 0;
  }

  private long freeBytesAt(long block) {
    return owns(block) ? Descriptors.freeBlocks(block) * BLOCK_BYTES : 0;
  }

  /** Near the limit, takes no more of the last run of returned segments than is needed. */
  private long takeBackStretch(long first, int blocks) {
    long group = 0;
    long lacking = blocks * BLOCK_BYTES;
    for (long next = first; lacking > 0; next = FreeLists.endOf(group)) {
      long run = returned.bytesFrom(next);
      long needed = Math.min(run, Memory.alignUp(lacking, SEGMENT_BYTES));
      group = takeBack(next, run <= megablocks.growthBytes() ? run : needed);
      lacking = (blocks - Descriptors.freeBlocks(group)) * BLOCK_BYTES;
    }
    return group;
  }

  /** Frees returned segments of one megablock, and returns their free group. */
  final long takeBack(long start, long bytes) {
    megablocks.takeBack(start, bytes);
    return merge(start, (int) (bytes / BLOCK_BYTES));
  }

  /** Frees new megablocks, and returns their free group. */
  final long adopt(long start, int count) {
    megablocks.add(start, count, true);
    return merge(start, count * MEGABLOCK_BLOCKS);
  }

  /** Returns some free segments to the system, and says whether there were any. */
  private boolean returnNow() {
    long start = markSomeReturned(true);
    if (start != 0) {
      megablocks.pages.giveBack(
          MegablockPages.megablockOf(start), maskBefore, returned.mask(start));
    }
    return start != 0;
  }

  /**
   * Counts a free megablock as returned, or else if it may the last segments of the longest free
   * group. The caller gives their pages back.
   *
   * @return where they begin, or 0 if there are none or a thread is paging beside them
   */
  final long markSomeReturned(boolean mayBePart) {
    long whole = free.findMegablock();
    long group = whole != 0 || !mayBePart ? whole : free.findLongest();
    if (group == 0) {
      return 0;
    }
    long end = FreeLists.endOf(group) & -(whole != 0 ? MEGABLOCK_BYTES : SEGMENT_BYTES);
    long megablock = MegablockPages.megablockOf(end - 1);
    if (returned.isBusy(megablock)) {
      return 0;
    }
    long start = Math.max(Memory.alignUp(group, SEGMENT_BYTES), megablock);
    cut(group, start, (int) ((end - start) / BLOCK_BYTES));
    givenBackBytes += end - start;
    maskBefore = returned.mask(megablock);
    megablocks.markReturned(start, end - start);
    return start;
  }

  /** Whether an address is in a block that the heap holds. */
  public synchronized boolean owns(long address) {
    return megablocks.owns(address);
  }

  public long heldBytes() {
    return megablocks.heldBytes();
  }

  public long freeBytes() {
    return freeBytes.get();
  }

  /** The most bytes of blocks that the heap has needed at once since the last call. */
  public synchronized long takeDemand() {
    long demand = demandBytes;
    demandBytes = usedBytes();
    return demand;
  }

  /** The bytes of all blocks ever given back while the heap was open. */
  public synchronized long givenBackBytes() {
    return givenBackBytes;
  }

  public synchronized long usedBytes() {
    return heldBytes() - freeBytes();
  }

  /** The memory that the heap holds: its blocks, used or free, and their side tables. */
  public long footprintBytes() {
    return megablocks.footprintBytes();
  }

  public synchronized long peakFootprintBytes() {
    return megablocks.peakFootprintBytes();
  }

  /** The bytes of the whole megablocks that a footprint has room for. */
  public long blockBytesWithin(long footprint) {
    return footprint / megablocks.pages.footprintBytes * MEGABLOCK_BYTES;
  }

  /** The bytes of blocks that the limit has room for. */
  public long limitBytes() {
    return megablocks.blockBytesWithin(megablocks.limitBytes());
  }

  /** Whether the system allows the heap less than its own limit does. */
  public boolean isLimitedBySystem() {
    return megablocks.limitedBySystem;
  }

  /** Shows each free group; {@link Descriptors#freeBlocks} is its length. */
  public synchronized void forEachFree(LongConsumer action) {
    free.forEach(action);
  }

  /** Gives every megablock back to the operating system. */
  @Override
  public synchronized void close() {
    megablocks.releaseAll();
    closed = true;
  }
}
