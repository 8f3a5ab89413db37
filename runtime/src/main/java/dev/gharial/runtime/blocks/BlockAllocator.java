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
import dev.gharial.kernels.memory.Pages;
import java.util.BitSet;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One heap's blocks. It grows by megablocks on demand, and a freed group merges with its free
 * neighbours, across megablocks too. Groups are not zeroed. All methods are thread-safe.
 */
public final class BlockAllocator implements ChunkSource, AutoCloseable {
  private static final int MEGABLOCK_BLOCKS = (int) (MEGABLOCK_BYTES / BLOCK_BYTES);

  private final @Nullable MarkBitmap bitmap;
  private final long megablockFootprint;
  private final BitSet megablocks = new BitSet(AddressSpace.MEGABLOCKS + 1);
  private final FreeLists free = new FreeLists();
  private int held;
  private int peakHeld;
  private long metadataBlocks;
  private boolean closed;

  /** Makes an allocator for a heap that marks in {@code bitmap}, or does not mark. */
  public BlockAllocator(@Nullable MarkBitmap bitmap) {
    this.bitmap = bitmap;
    megablockFootprint =
        MEGABLOCK_BYTES
            + Geometry.TABLE_BYTES_PER_MEGABLOCK
            + (bitmap == null ? 0 : bitmap.bytesFor(MEGABLOCK_BYTES));
  }

  /** Allocates a group of adjacent blocks. */
  public synchronized long allocate(int blocks) {
    if (closed) {
      throw new IllegalStateException("the heap is closed");
    }
    long group = free.find(blocks);
    if (group == 0) {
      group = grow(Math.ceilDiv(blocks, MEGABLOCK_BLOCKS));
    }
    return carve(group, group, blocks);
  }

  /** Allocates a group with a segment's size and alignment. */
  public synchronized long allocateSegment() {
    long group = free.findSegment();
    if (group == 0) {
      group = grow(1);
    }
    return carve(group, Memory.alignUp(group, SEGMENT_BYTES), SEGMENT_BLOCKS);
  }

  /** Allocates a group of several segments' size, with a segment's alignment. */
  public synchronized long allocateSegments(int count) {
    if (count == 1) {
      return allocateSegment();
    }
    int blocks = count * SEGMENT_BLOCKS;
    long group = free.find(blocks + SEGMENT_BLOCKS - 1);
    if (group == 0) {
      group = grow(Math.ceilDiv(blocks, MEGABLOCK_BLOCKS));
    }
    return carve(group, Memory.alignUp(group, SEGMENT_BYTES), blocks);
  }

  private long carve(long group, long start, int blocks) {
    int length = free.remove(group);
    int before = (int) ((start - group) / BLOCK_BYTES);
    if (before > 0) {
      free.add(group, before);
    }
    if (before + blocks < length) {
      free.add(start + blocks * BLOCK_BYTES, length - before - blocks);
    }
    Descriptors.setBlocks(start, blocks);
    return start;
  }

  /** Frees a group that has a byte in {@link Spaces} for its first block at most. */
  public synchronized void free(long group) {
    Spaces.set(group, Spaces.NONE);
    merge(group, Descriptors.blocks(group));
  }

  public synchronized void freeSegment(long segment) {
    Spaces.setSegment(segment, Spaces.NONE);
    merge(segment, SEGMENT_BLOCKS);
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
    return start;
  }

  /** Allocates a group that will hold no objects. */
  public synchronized long allocateMetadata(int blocks) {
    long group = allocate(blocks);
    metadataBlocks += blocks;
    return group;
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

  private long grow(int count) {
    long start = AddressSpace.acquire(count);
    if (start == 0) {
      throw new OutOfBlocksException(count * MEGABLOCK_BYTES);
    }
    return adopt(start, count);
  }

  private synchronized long adopt(long start, int count) {
    int first = AddressSpace.index(start);
    megablocks.set(first, first + count);
    held += count;
    peakHeld = Math.max(peakHeld, held);
    return merge(start, count * MEGABLOCK_BLOCKS);
  }

  /** Adds a megablock whose pages are already faulted in. Returns whether there was one. */
  boolean growFaulted(long limitBytes) {
    long start = AddressSpace.acquire(1);
    if (start == 0) {
      return false;
    }
    Pages.touch(start, MEGABLOCK_BYTES);
    Geometry.forEachTable(start, MEGABLOCK_BYTES, Pages::touch);
    if (bitmap != null) {
      Pages.touch(bitmap.locate(start), bitmap.bytesFor(MEGABLOCK_BYTES));
    }
    synchronized (this) {
      // The heap may have grown to its limit while the pages were being touched.
      if (heldBytes() < limitBytes) {
        adopt(start, 1);
        return true;
      }
    }
    AddressSpace.release(start, MEGABLOCK_BYTES, bitmap);
    return false;
  }

  public synchronized boolean owns(long address) {
    return address > 0 && address < Memory.BYTES && megablocks.get(AddressSpace.index(address));
  }

  /**
   * Whether a group of {@code groupBytes}, which may be 0, and then {@code segmentBytes} of
   * segments can be had without holding more than {@code limitBytes}. Holes that are too short do
   * not count.
   */
  public synchronized boolean fits(long groupBytes, long segmentBytes, long limitBytes) {
    long unheld = limitBytes - heldBytes();
    long inSegments = unheld + free.segments() * SEGMENT_BYTES;
    if (groupBytes == 0) {
      return segmentBytes <= inSegments;
    }
    // Each end of the group may spoil a segment.
    return segmentBytes + groupBytes + 2 * SEGMENT_BYTES <= inSegments
        && (groupBytes <= unheld || free.find((int) Geometry.blocksFor(groupBytes)) != 0);
  }

  public synchronized long heldBytes() {
    return held * MEGABLOCK_BYTES;
  }

  public synchronized long freeBytes() {
    return free.blocks() * BLOCK_BYTES;
  }

  public synchronized long usedBytes() {
    return heldBytes() - freeBytes();
  }

  public synchronized long metadataBytes() {
    return metadataBlocks * BLOCK_BYTES;
  }

  /** The memory that the heap holds: its megablocks, used or not, and their side tables. */
  public synchronized long footprintBytes() {
    return held * megablockFootprint;
  }

  public synchronized long peakFootprintBytes() {
    return peakHeld * megablockFootprint;
  }

  /** The bytes of blocks that a footprint has room for. */
  public long blockBytesWithin(long footprint) {
    return footprint / megablockFootprint * MEGABLOCK_BYTES;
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
      AddressSpace.release(first * MEGABLOCK_BYTES, (end - first) * MEGABLOCK_BYTES, bitmap);
    }
    held = 0;
    closed = true;
  }
}
