package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;

/** Decides what to collect, how big the nurseries are, and when the heap is full. */
final class GrowthPolicy {
  /** Under the non-moving collector, a middle generation is collected at this many nurseries. */
  private static final int NURSERIES_PER_MIDDLE_GENERATION = 4;

  /** A cycle may see at least this many nurseries promoted before the mutators wait for it. */
  private static final int NURSERIES_PER_CYCLE = 16;

  private static final int SPARE_SEGMENTS = 8;

  private final BlockAllocator blocks;
  private final RegionChunks regions;
  private final Generations generations;
  private final NonmovingCollector old;
  private final boolean nonmoving;
  private final boolean coarseClasses;
  private final double growth;
  private final long minOldBytes;
  private final long leastNurseryBytes;
  private final int nurseries;
  private final long limitBytes;

  private long nurseryBytes;
  private long copiedLiveBytes;
  private long bytesAtSnapshot;

  GrowthPolicy(
      Settings settings,
      BlockAllocator blocks,
      RegionChunks regions,
      Generations generations,
      NonmovingCollector old) {
    this.regions = regions;
    this.blocks = blocks;
    this.generations = generations;
    this.old = old;
    nonmoving = settings.nonmoving();
    coarseClasses = nonmoving && settings.get(Flags.SIZE_CLASSES) == SizeClasses.POWERS_OF_TWO;
    growth = settings.get(Flags.GROWTH);
    minOldBytes = settings.get(Flags.MIN_OLD);
    nurseries = settings.get(Flags.CAPABILITIES);
    leastNurseryBytes = settings.get(Flags.NURSERY);
    nurseryBytes = leastNurseryBytes;
    limitBytes =
        Math.min(
            blocks.blockBytesWithin(settings.get(Flags.MAX_HEAP)),
            Memory.BYTES - Geometry.HEAP_START);
  }

  /** The most bytes of blocks that the heap may use. */
  long limitBytes() {
    return limitBytes;
  }

  long nurseryBytes() {
    return nurseryBytes;
  }

  long allNurseriesBytes() {
    return nurseryBytes * nurseries;
  }

  /** The oldest level that the next collection should copy. */
  int levelToCopy() {
    int top = generations.oldestLevel();
    long most =
        nonmoving
            ? NURSERIES_PER_MIDDLE_GENERATION * allNurseriesBytes()
            : threshold(copiedLiveBytes);
    int level = nonmoving ? top - 1 : top;
    while (level > Spaces.AGED
        && generations.bytes(level) + (level == top ? regions.heldBytes() : 0) <= most) {
      level--;
    }
    return level;
  }

  private long threshold(long liveBytes) {
    return Math.max((long) (liveBytes * growth), minOldBytes);
  }

  /** Whether the next collection should start a non-moving cycle, when none is under way. */
  boolean isCycleDue() {
    long live = old.liveBytes();
    long halfWayToLimit = live + (limitBytes - live - 2 * allNurseriesBytes()) / 2;
    return live + old.bytesSinceSnapshot() > Math.min(threshold(live), halfWayToLimit);
  }

  void beforeSnapshot() {
    bytesAtSnapshot = old.liveBytes() + old.bytesSinceSnapshot();
  }

  /** Whether the mutators have promoted so much during this cycle that they must wait for it. */
  boolean isCycleOutrun() {
    return old.phase() != Phase.IDLE
        && old.bytesSinceSnapshot()
            > Math.max(bytesAtSnapshot, NURSERIES_PER_CYCLE * allNurseriesBytes());
  }

  /** Learns from a collection that copied every generation. */
  void afterCopyingAll(long liveBytes) {
    copiedLiveBytes = liveBytes;
    if (generations.oldestLevel() == Spaces.AGED) {
      // Each collection copies everything, so only a nursery in proportion keeps the cost linear.
      long spare =
          limitBytes - blocks.usedBytes() + allNurseriesBytes() - generations.copyableBytes();
      long wanted = Math.min((long) (liveBytes * (growth - 1)), spare / 4);
      nurseryBytes = Math.max(leastNurseryBytes, wanted / nurseries);
    }
  }

  /**
   * Whether the heap can take {@code extraBytes} more, fill its nurseries, and still be collected
   * within the limit. Checking ahead is what lets a collection never run out of room half way.
   */
  boolean hasRoom(long extraBytes) {
    boolean copiedAgain = !nonmoving || generations.oldestLevel() > Spaces.AGED + 1;
    long reserve = generations.copyableBytes() + allNurseriesBytes() * (copiedAgain ? 2 : 1);
    // Cells and the ends of chunks waste an eighth; size classes and work stacks take a few
    // segments.
    long waste = (coarseClasses ? reserve : reserve / 8) + SPARE_SEGMENTS * Geometry.SEGMENT_BYTES;
    return blocks.fits(extraBytes, reserve + waste, limitBytes);
  }
}
