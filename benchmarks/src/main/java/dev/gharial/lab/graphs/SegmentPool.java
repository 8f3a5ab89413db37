package dev.gharial.lab.graphs;

import dev.gharial.kernels.alloc.SegmentSource;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Segments of an old generation with no collector around them. They come from a block allocator of
 * the pool's own, may carry marks in either bitmap, and can be handed out again in the same order.
 */
public final class SegmentPool implements SegmentSource, AutoCloseable {
  /** The level, in {@link Spaces}, of every segment. */
  public static final int LEVEL = Spaces.levelOfGeneration(1);

  private final BlockAllocator blocks = new BlockAllocator(null);
  private final List<Long> groups = new ArrayList<>();
  private long[] segments = new long[64];
  private int count;
  private int next;
  private boolean active;

  /** The allocator, for mark stacks and whatever else should be freed with the pool. */
  public BlockAllocator blocks() {
    return blocks;
  }

  public int count() {
    return count;
  }

  public long segment(int index) {
    return segments[Objects.checkIndex(index, count)];
  }

  /**
   * Starts again from the first segment.
   *
   * @param asActive whether the segments hold marks, which an allocator must step over
   */
  public void rewind(boolean asActive) {
    next = 0;
    active = asActive;
  }

  /** Returns the next segment, which is a new one once all have been handed out. */
  public long take() {
    if (next == count) {
      if (count == segments.length) {
        segments = Arrays.copyOf(segments, 2 * count);
      }
      long segment = blocks.allocateSegment();
      Spaces.setSegment(segment, Spaces.ofLevel(LEVEL));
      segments[count++] = segment;
    }
    return segments[next++];
  }

  /** Returns blocks for one large object. */
  long takeLarge(long bytes) {
    long object = blocks.allocate(Math.toIntExact(Geometry.blocksFor(bytes)));
    Spaces.set(object, Spaces.ofLevel(LEVEL) | Spaces.IMMOVABLE);
    groups.add(object);
    return object;
  }

  /** Returns adjacent segments, for objects that another heap has laid out. */
  long takeSpan(long bytes) {
    long span = blocks.allocateSegments((int) Math.ceilDiv(bytes, Geometry.SEGMENT_BYTES));
    groups.add(span);
    return span;
  }

  @Override
  public long takeActive(int sizeClass) {
    return active && next < count ? takeFree(sizeClass) : 0;
  }

  @Override
  public long takeFree(int sizeClass) {
    long segment = take();
    Descriptors.setSizeClass(segment, sizeClass);
    Descriptors.setCursor(segment, segment);
    return segment;
  }

  @Override
  public void retire(long segment) {
    // The pool never stopped listing it.
  }

  /** Gives the memory back with no mark left on it, as the next heap to use it expects. */
  @Override
  public void close() {
    for (MarkBitmap bitmap : MarkBitmap.values()) {
      for (int i = 0; i < count; i++) {
        Memory.fillWords(bitmap.locate(segments[i]), bitmap.bytesFor(Geometry.SEGMENT_BYTES), 0);
      }
      for (long group : groups) {
        long bytes = Descriptors.blocks(group) * Geometry.BLOCK_BYTES;
        Memory.fillWords(bitmap.locate(group), bitmap.bytesFor(bytes), 0);
      }
    }
    groups.clear();
    count = 0;
    next = 0;
    blocks.close();
  }
}
