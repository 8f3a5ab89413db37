package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BLOCKS;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.threads.Waiting;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One heap's blocks. It grows by megablocks on demand, and a freed group merges with its free
 * neighbours, across megablocks too. Groups are not zeroed. All methods are thread-safe.
 *
 * <p>A block of its megablocks is used, free or <em>returned</em> to the system, and the first two
 * kinds are <em>held</em>. Growth takes returned segments before new megablocks.
 */
public final class BlockAllocator implements ChunkSource, AutoCloseable {
  private static final int MEGABLOCK_BLOCKS = (int) (MEGABLOCK_BYTES / BLOCK_BYTES);

  /** Huge pages are split only for a surplus of more than one part in this many of the heap. */
  private static final int SURPLUS_WORTH_SPLITTING = 32;

  private final MegablockPages pages;
  private final ReturnedSegments returned;
  private final BitSet megablocks = new BitSet(AddressSpace.MEGABLOCKS + 1);
  private final FreeLists free = new FreeLists();

  // Written under the lock, and read without it whenever a nursery takes a chunk.
  private final AtomicLong freeBytes = new AtomicLong();
  private volatile long heldBytes;
  private volatile boolean needsMending;

  private int megablockCount;
  private long peakFootprintBytes;
  private long demandBytes;
  private long givenBackBytes;
  private long metadataBlocks;
  private boolean closed;
  private boolean poisons;
  private Function<OutOfBlocksException, RuntimeException> onMetadataRefused = refusal -> refusal;

  /** Makes an allocator for a heap that marks in {@code bitmap}, or does not mark. */
  public BlockAllocator(@Nullable MarkBitmap bitmap) {
    pages = new MegablockPages(bitmap);
    returned = new ReturnedSegments(pages);
  }

  /** Has everything that is freed from now on overwritten. The heap is not open yet. */
  public void enablePoison() {
    poisons = true;
  }

  /** Whether memory that is reused without coming back here should get {@link Poison} too. */
  public boolean poisons() {
    return poisons;
  }

  /** Sets what {@link #allocateMetadata} throws when there is no room. The heap is not open yet. */
  public void onMetadataRefused(Function<OutOfBlocksException, RuntimeException> handler) {
    onMetadataRefused = handler;
  }

  /** The free lists of a closed heap lead into memory that another may own. */
  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the heap is closed");
    }
  }

  /** Allocates a group of adjacent blocks. */
  public synchronized long allocate(int blocks) {
    requireOpen();
    long group = free.find(blocks);
    int before = megablockCount;
    while (group == 0) {
      group = awaitReturned(blocks) ? free.find(blocks) : grow(blocks, 0);
    }
    // A group that needed several new megablocks takes those, and leaves the faulted reserve before
    // them.
    boolean fromEnd = megablockCount - before > 1;
    return carve(group, fromEnd ? FreeLists.endOf(group) - blocks * BLOCK_BYTES : group, blocks);
  }

  /** Allocates a group with a segment's size and alignment. */
  public synchronized long allocateSegment() {
    requireOpen();
    long group = free.findSegment();
    while (group == 0) {
      group = awaitReturned(SEGMENT_BLOCKS) ? free.findSegment() : grow(SEGMENT_BLOCKS, 0);
    }
    return carve(group, Memory.alignUp(group, SEGMENT_BYTES), SEGMENT_BLOCKS);
  }

  /** Allocates a group of several segments' size, with a segment's alignment. */
  public synchronized long allocateSegments(int count) {
    if (count == 1) {
      return allocateSegment();
    }
    requireOpen();
    int blocks = count * SEGMENT_BLOCKS;
    int slack = SEGMENT_BLOCKS - 1;
    long group = free.find(blocks + slack);
    while (group == 0) {
      group = awaitReturned(blocks + slack) ? free.find(blocks + slack) : grow(blocks, slack);
    }
    return carve(group, Memory.alignUp(group, SEGMENT_BYTES), blocks);
  }

  private long carve(long group, long start, int blocks) {
    cut(group, start, blocks);
    Descriptors.setBlocks(start, blocks);
    demandBytes = Math.max(demandBytes, heldBytes - free.blocks() * BLOCK_BYTES);
    return start;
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

  private void takeFreed(long group, int blocks) {
    if (poisons) {
      Poison.fill(group, blocks * BLOCK_BYTES);
    }
    merge(group, blocks);
  }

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

  /** Allocates a group that will hold no objects. */
  public long allocateMetadata(int blocks) {
    try {
      synchronized (this) {
        long group = allocate(blocks);
        metadataBlocks += blocks;
        return group;
      }
    } catch (OutOfBlocksException e) {
      throw onMetadataRefused.apply(e);
    }
  }

  public synchronized void freeMetadata(long group) {
    metadataBlocks -= Descriptors.blocks(group);
    free(group);
  }

  @Override
  public long takeChunk() {
    return allocateMetadata((int) Geometry.blocksFor(CHUNK_BYTES));
  }

  @Override
  public void giveChunk(long chunk) {
    freeMetadata(chunk);
  }

  /** Makes a free group of this many blocks, and {@code slack} more unless it is aligned. */
  private long grow(int blocks, int slack) {
    long stretch = findStretch(blocks + slack, false);
    long group;
    if (stretch != 0) {
      group = takeBack(stretch);
      while (Descriptors.freeBlocks(group) < blocks + slack) {
        group = takeBack(FreeLists.endOf(group));
      }
    } else {
      int count = Math.ceilDiv(blocks, MEGABLOCK_BLOCKS);
      long start = AddressSpace.acquire(count);
      if (start == 0) {
        throw new OutOfBlocksException(count * MEGABLOCK_BYTES);
      }
      group = adopt(start, count);
    }
    // The free blocks were of no use, so the heap needed all that it holds.
    demandBytes = Math.max(demandBytes, heldBytes);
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

  /**
   * Waits if the only room for a group is where another thread is paging, and returns whether it
   * did. {@link #fits} counts that room, so a new megablock instead could pass the limit.
   */
  private boolean awaitReturned(int blocks) {
    boolean waited = false;
    boolean interrupted = false;
    while (returned.isAnyBusy()
        && findStretch(blocks, false) == 0
        && findStretch(blocks, true) != 0) {
      interrupted |= Waiting.await(this);
      waited = true;
    }
    Waiting.restore(interrupted);
    return waited;
  }

  /** Frees the returned segments in a row from {@code start}, and returns their free group. */
  private long takeBack(long start) {
    long bytes = returned.bytesFrom(start);
    long mask = returned.mask(start) & ~MegablockPages.maskOf(start, bytes);
    returned.setMask(MegablockPages.megablockOf(start), mask);
    if (mask == 0) {
      needsMending = true;
    }
    resized();
    return merge(start, (int) (bytes / BLOCK_BYTES));
  }

  private long adopt(long start, int count) {
    int first = AddressSpace.index(start);
    megablocks.set(first, first + count);
    megablockCount += count;
    resized();
    return merge(start, count * MEGABLOCK_BLOCKS);
  }

  private void resized() {
    heldBytes = spannedBytes() - returned.bytes();
    peakFootprintBytes = Math.max(peakFootprintBytes, footprintBytes());
  }

  private long spannedBytes() {
    return megablockCount * MEGABLOCK_BYTES;
  }

  /**
   * Adds a megablock, or what one had returned, with the pages already faulted in. Returns whether
   * there was one.
   */
  boolean growFaulted(long limitBytes) {
    return takeBackFaulted() || addFaulted(limitBytes);
  }

  private boolean takeBackFaulted() {
    long megablock;
    long mask;
    synchronized (this) {
      megablock = returned.firstIdle();
      if (megablock == 0) {
        return false;
      }
      mask = returned.mask(megablock);
      returned.setBusy(megablock, true);
    }
    try {
      pages.touch(megablock, mask);
    } finally {
      synchronized (this) {
        while (returned.mask(megablock) != 0) {
          takeBack(returned.next(megablock));
        }
        endPaging(megablock);
      }
    }
    return true;
  }

  private synchronized void endPaging(long megablock) {
    returned.setBusy(megablock, false);
    notifyAll();
  }

  private boolean addFaulted(long limitBytes) {
    long start = AddressSpace.acquire(1);
    if (start == 0) {
      return false;
    }
    pages.touch(start, MegablockPages.ALL);
    synchronized (this) {
      // The heap may have grown to its limit while the pages were being touched.
      if (spannedBytes() < limitBytes) {
        adopt(start, 1);
        return true;
      }
    }
    pages.release(start, MEGABLOCK_BYTES, false);
    return false;
  }

  /**
   * Gives the system a free megablock, or else a run of free segments, if that leaves {@code
   * keptBytes} held and {@code reserveBytes} free. Returns whether it did. Calls of this and of
   * {@link #mend} must not overlap.
   */
  boolean giveBack(long keptBytes, long reserveBytes) {
    long megablock;
    long before;
    long after;
    synchronized (this) {
      long surplus = Math.min(heldBytes - keptBytes, freeBytes() - reserveBytes);
      if (surplus < MEGABLOCK_BYTES) {
        return false;
      }
      long whole = free.findMegablock();
      long group = whole != 0 ? whole : free.findLongest();
      if (group == 0 || (whole == 0 && surplus < heldBytes / SURPLUS_WORTH_SPLITTING)) {
        return false;
      }
      long end = FreeLists.endOf(group) & -(whole != 0 ? MEGABLOCK_BYTES : SEGMENT_BYTES);
      megablock = MegablockPages.megablockOf(end - 1);
      if (returned.isBusy(megablock)) {
        return false;
      }
      long start = Math.max(Memory.alignUp(group, SEGMENT_BYTES), megablock);
      cut(group, start, (int) ((end - start) / BLOCK_BYTES));
      before = returned.mask(megablock);
      after = before | MegablockPages.maskOf(start, end - start);
      returned.setMask(megablock, after);
      returned.setBusy(megablock, true);
      givenBackBytes += end - start;
      resized();
    }
    try {
      pages.giveBack(megablock, before, after);
    } finally {
      endPaging(megablock);
    }
    return true;
  }

  boolean needsMending() {
    return needsMending;
  }

  /** Lets a megablock that was taken back have huge pages. Returns whether there was one. */
  boolean mend() {
    long megablock;
    synchronized (this) {
      megablock = returned.pollUnmended();
      needsMending = megablock != 0;
    }
    if (megablock != 0) {
      pages.mend(megablock);
    }
    return megablock != 0;
  }

  /** Whether an address is in a block that the heap holds. */
  public synchronized boolean owns(long address) {
    return address > 0
        && address < Memory.BYTES
        && megablocks.get(AddressSpace.index(address))
        && !returned.contains(address);
  }

  /**
   * Whether a group of {@code groupBytes}, which may be 0, and then {@code segmentBytes} of
   * segments can be had from no more than {@code limitBytes} of megablocks. Holes that are too
   * short do not count, and returned blocks count as free ones do.
   */
  public synchronized boolean fits(long groupBytes, long segmentBytes, long limitBytes) {
    long unspanned = limitBytes - spannedBytes();
    long inSegments = unspanned + free.segments() * SEGMENT_BYTES + returned.bytes();
    if (groupBytes == 0) {
      return segmentBytes <= inSegments;
    }
    // Each end of the group may spoil a segment.
    return segmentBytes + groupBytes + 2 * SEGMENT_BYTES <= inSegments
        && (groupBytes <= unspanned || hasHole((int) Geometry.blocksFor(groupBytes)));
  }

  private boolean hasHole(int blocks) {
    return free.find(blocks) != 0 || findStretch(blocks, true) != 0;
  }

  public long heldBytes() {
    return heldBytes;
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

  public synchronized long metadataBytes() {
    return metadataBlocks * BLOCK_BYTES;
  }

  /** The memory that the heap holds: its blocks, used or free, and their side tables. */
  public synchronized long footprintBytes() {
    return megablockCount * pages.footprintBytes - returned.savedBytes();
  }

  public synchronized long peakFootprintBytes() {
    return peakFootprintBytes;
  }

  /** The bytes of blocks that a footprint has room for. */
  public long blockBytesWithin(long footprint) {
    return footprint / pages.footprintBytes * MEGABLOCK_BYTES;
  }

  /** Shows each free group; {@link Descriptors#freeBlocks} is its length. */
  public synchronized void forEachFree(LongConsumer action) {
    free.forEach(action);
  }

  /** Gives every megablock back to the operating system. */
  @Override
  public synchronized void close() {
    for (int first = megablocks.nextSetBit(0); first >= 0; first = megablocks.nextSetBit(first)) {
      int end = megablocks.nextClearBit(first);
      megablocks.clear(first, end);
      pages.release(first * MEGABLOCK_BYTES, (end - first) * MEGABLOCK_BYTES, givenBackBytes > 0);
    }
    megablockCount = 0;
    returned.clear();
    resized();
    closed = true;
  }
}
