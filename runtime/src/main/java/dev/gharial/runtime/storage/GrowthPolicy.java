package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.concurrent.atomic.AtomicLong;

/** Decides what to collect, how big the nurseries are, and when the heap is full. */
final class GrowthPolicy {
  /** Under the non-moving collector, a middle generation is collected at this many nurseries. */
  private static final int NURSERIES_PER_MIDDLE_GENERATION = 4;

  private static final int SPARE_SEGMENTS = 8;

  /**
   * {@link #hasRoom} asks for up to five times the nurseries, so {@code -H} takes less than a
   * fifth.
   */
  private static final int SPARE_PER_SUGGESTED_NURSERY = 6;

  final PauseBudget budget;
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
  private final long suggestedHeapBytes;
  private final long largeAllowanceBytes;

  /** The large objects that all capabilities have allocated since the latest collection. */
  private final AtomicLong newLargeBytes = new AtomicLong();

  /** The large objects that mutators are waiting to have room for. */
  private final AtomicLong awaitedBytes = new AtomicLong();

  /** A nursery's size by {@code -A}, or with one generation by {@code -F}. */
  private long nurseryBytes;

  /** Its size by {@code -H}. The greater of the two counts. */
  private long suggestedNurseryBytes;

  /** The most that the pause target lets it be. */
  private long budgetedNurseryBytes = Long.MAX_VALUE;

  private long copiedLiveBytes;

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
    budget = new PauseBudget(settings.get(Flags.PAUSE_TARGET));
    suggestedHeapBytes = settings.get(Flags.SUGGESTED_HEAP);
    largeAllowanceBytes = settings.get(Flags.LARGE_ALLOWANCE);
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
    return Math.min(Math.max(nurseryBytes, suggestedNurseryBytes), budgetedNurseryBytes);
  }

  /** Fits the nurseries to the pause target, from their next reset on. */
  void budgetNurseries() {
    long each = budget.nurseryBytes(old.leaving().isNoting()) / nurseries;
    budgetedNurseryBytes = Math.max(each & -Geometry.SEGMENT_BYTES, Geometry.SEGMENT_BYTES);
  }

  /** How many entries one capability's remembered set may gain before a collection is due. */
  long rememberedEntries() {
    return budget.rememberedEntries(allNurseriesBytes()) / nurseries;
  }

  long allNurseriesBytes() {
    return nurseryBytes() * nurseries;
  }

  void addLarge(long bytes) {
    newLargeBytes.addAndGet(bytes);
  }

  /** Whether the large objects since the latest collection have used up {@code -AL}. */
  boolean isLargeAllowanceSpent() {
    return newLargeBytes.get() >= (largeAllowanceBytes == 0 ? nurseryBytes() : largeAllowanceBytes);
  }

  /**
   * Keeps {@code -H} from giving the nurseries room that an object needs. Negative bytes undo it.
   */
  void await(long bytes) {
    awaitedBytes.addAndGet(bytes);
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

  /** Learns from a collection that copied every generation. */
  void afterCopyingAll(long liveBytes) {
    copiedLiveBytes = liveBytes;
    if (generations.oldestLevel() == Spaces.AGED) {
      // Each collection copies everything, so only a nursery in proportion keeps the cost linear.
      long wanted = Math.min((long) (liveBytes * (growth - 1)), spareBytes() / 4);
      nurseryBytes = Math.max(leastNurseryBytes, wanted / nurseries);
    }
  }

  /** What the limit leaves for the nurseries and for copying them. */
  private long spareBytes() {
    return limitBytes - blocks.usedBytes() + allNurseriesBytes() - generations.copyableBytes();
  }

  /** Learns from any collection, and gives the nurseries their next size. */
  void afterCollection(long copiedBytes) {
    newLargeBytes.set(0);
    if (suggestedHeapBytes != 0) {
      suggestNurseries(copiedBytes);
    }
    budgetNurseries();
  }

  private void suggestNurseries(long copiedBytes) {
    // Whatever of a nursery survives needs room a second time.
    double survival = Math.min(1, (double) copiedBytes / allNurseriesBytes());
    long wanted = (long) ((heapTarget() - neededBytes()) / (1 + survival));
    long allowed = (spareBytes() - awaitedBytes.get()) / SPARE_PER_SUGGESTED_NURSERY;
    suggestedNurseryBytes = (Math.min(wanted, allowed) / nurseries) & -Geometry.SEGMENT_BYTES;
  }

  /** The bytes of blocks that {@code -H} suggests; alone, what {@code -F} lets the heap grow to. */
  private long heapTarget() {
    return suggestedHeapBytes == Flags.AUTOMATIC_SIZE
        ? threshold(nonmoving ? old.lastingBytes() : copiedLiveBytes)
        : blocks.blockBytesWithin(suggestedHeapBytes);
  }

  /** What the heap holds outside its nurseries, and room to copy what is collected next. */
  private long neededBytes() {
    long bytes = blocks.usedBytes() - allNurseriesBytes();
    for (int level = levelToCopy(); level >= Spaces.AGED; level--) {
      bytes += generations.chunks(level).bytes();
    }
    return bytes;
  }

  /**
   * The free blocks that the next minor collection may take, to copy into and to grow the nursery.
   */
  long neededByCollection(long filledBytes) {
    long young = generations.chunks(Spaces.AGED).bytes() + filledBytes + Geometry.SEGMENT_BYTES;
    return young + wasteOf(young) + (budget.isEnabled() ? filledBytes : 0);
  }

  /** What compaction may copy in a collection of nurseries that hold this much. */
  long compactionRoomBytes(long filledBytes) {
    long young = generations.copyableBytes() + filledBytes;
    return (limitBytes - blocks.usedBytes() - young - wasteOf(young)) / 2;
  }

  /**
   * Cells and the ends of chunks waste an eighth; size classes and work stacks take a few segments.
   */
  private long wasteOf(long copiedBytes) {
    return (coarseClasses ? copiedBytes : copiedBytes / 8)
        + SPARE_SEGMENTS * Geometry.SEGMENT_BYTES;
  }

  /**
   * Whether the heap can take {@code extraBytes} more, fill its nurseries, and still be collected
   * within the limit. Checking ahead is what lets a collection never run out of room half way.
   */
  boolean hasRoom(long extraBytes) {
    boolean copiedAgain = !nonmoving || generations.oldestLevel() > Spaces.AGED + 1;
    long reserve = generations.copyableBytes() + allNurseriesBytes() * (copiedAgain ? 2 : 1);
    return blocks.fits(extraBytes, reserve + wasteOf(reserve), limitBytes);
  }
}
