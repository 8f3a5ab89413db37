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

  /** Pinned arrays have segments of their own, so that one never keeps others from being moved. */
  final SegmentSource pinned =
      new SegmentSource() {
        @Override
        public long takeActive(int sizeClass) {
          return takeFrom(activePinned, sizeClass);
        }

        @Override
        public long takeFree(int sizeClass) {
          return takeNew(sizeClass, true);
        }

        @Override
        public void retire(long segment) {
          Segments.this.retire(segment);
        }
      };

  private final BlockAllocator blocks;
  private final int level;
  private final GroupList[] active;
  private final GroupList[] activePinned;
  private final GroupList filled = new GroupList();
  private final GroupList free = new GroupList();
  private long pinnedBytes;

  Segments(BlockAllocator blocks, SizeClasses classes, int level) {
    this.blocks = blocks;
    this.level = level;
    active = new GroupList[classes.count()];
    activePinned = new GroupList[classes.count()];
    Arrays.setAll(active, sizeClass -> new GroupList());
    Arrays.setAll(activePinned, sizeClass -> new GroupList());
  }

  @Override
  public long takeActive(int sizeClass) {
    return takeFrom(active, sizeClass);
  }

  private synchronized long takeFrom(GroupList[] lists, int sizeClass) {
    return lists[sizeClass].poll();
  }

  @Override
  public long takeFree(int sizeClass) {
    return takeNew(sizeClass, false);
  }

  private synchronized long takeNew(int sizeClass, boolean isPinned) {
    long segment = free.isEmpty() ? blocks.allocateSegment() : free.poll();
    Spaces.setSegment(segment, Spaces.ofLevel(level));
    Descriptors.setSizeClass(segment, sizeClass);
    Descriptors.setCursor(segment, segment);
    Descriptors.setPinned(segment, isPinned);
    Descriptors.setOverflowed(segment, false);
    pinnedBytes += isPinned ? Geometry.SEGMENT_BYTES : 0;
    return segment;
  }

  @Override
  public synchronized void retire(long segment) {
    filled.add(segment);
  }

  /** How many segments of a class are active and not pinned. */
  synchronized long activeCount(int sizeClass) {
    return active[sizeClass].bytes() / Geometry.SEGMENT_BYTES;
  }

  synchronized long pinnedBytes() {
    return pinnedBytes;
  }

  synchronized void activate(long segment) {
    (Descriptors.isPinned(segment) ? activePinned : active)
        [Descriptors.sizeClass(segment)].add(segment);
  }

  synchronized void release(long segment) {
    pinnedBytes -= Descriptors.isPinned(segment) ? Geometry.SEGMENT_BYTES : 0;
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
    for (int sizeClass = 0; sizeClass < active.length; sizeClass++) {
      list.takeAll(active[sizeClass]);
      list.takeAll(activePinned[sizeClass]);
    }
  }

  synchronized void forEachInUse(LongConsumer action) {
    filled.forEach(action);
    for (int sizeClass = 0; sizeClass < active.length; sizeClass++) {
      active[sizeClass].forEach(action);
      activePinned[sizeClass].forEach(action);
    }
  }

  synchronized void forEachFree(LongConsumer action) {
    free.forEach(action);
  }
}
