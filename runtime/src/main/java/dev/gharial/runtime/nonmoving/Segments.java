package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.alloc.SegmentSource;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.Poison;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * The segments that no capability is allocating in. <em>Active</em> ones have free cells,
 * <em>filled</em> ones wait for the next sweep, and a few <em>free</em> ones are kept back from the
 * block allocator.
 */
public final class Segments implements SegmentSource {
  private static final long KEPT_FREE_BYTES = 8 * Geometry.SEGMENT_BYTES;

  private final BlockAllocator blocks;
  private final int level;
  private final GroupList[] active;
  private final GroupList filled = new GroupList();
  private final GroupList free = new GroupList();

  Segments(BlockAllocator blocks, SizeClasses classes, int level) {
    this.blocks = blocks;
    this.level = level;
    active = new GroupList[classes.count()];
    Arrays.setAll(active, sizeClass -> new GroupList());
  }

  @Override
  public synchronized long takeActive(int sizeClass) {
    return active[sizeClass].poll();
  }

  @Override
  public synchronized long takeFree(int sizeClass) {
    long segment = free.isEmpty() ? blocks.allocateSegment() : free.poll();
    Spaces.setSegment(segment, Spaces.ofLevel(level));
    Descriptors.setSizeClass(segment, sizeClass);
    Descriptors.setCursor(segment, segment);
    return segment;
  }

  @Override
  public synchronized void retire(long segment) {
    filled.add(segment);
  }

  synchronized long activeCount(int sizeClass) {
    return active[sizeClass].bytes() / Geometry.SEGMENT_BYTES;
  }

  synchronized void activate(long segment) {
    active[Descriptors.sizeClass(segment)].add(segment);
  }

  synchronized void release(long segment) {
    if (free.bytes() < KEPT_FREE_BYTES) {
      Spaces.setSegment(segment, Spaces.NONE);
      if (blocks.poisons()) {
        Poison.fill(segment, Geometry.SEGMENT_BYTES);
      }
      free.add(segment);
    } else {
      blocks.freeSegment(segment);
    }
  }

  synchronized void moveFilledTo(GroupList list) {
    list.takeAll(filled);
  }

  synchronized void moveActiveTo(GroupList list) {
    for (GroupList segments : active) {
      list.takeAll(segments);
    }
  }

  synchronized void forEachInUse(LongConsumer action) {
    filled.forEach(action);
    for (GroupList segments : active) {
      segments.forEach(action);
    }
  }

  synchronized void forEachFree(LongConsumer action) {
    free.forEach(action);
  }
}
