package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.NurserySizing;
import dev.gharial.runtime.policy.PauseBudget;

/**
 * What the heap's limit leaves: for allocation, for the nurseries, and for the next collection.
 *
 * <p>As room runs out, a heap does these things in order:
 *
 * <ol>
 *   <li>It starts cycles sooner, and throttles the mutators.
 *   <li>It copies on one thread, promotes without aging, and shrinks the nurseries.
 *   <li>A mutator that still lacks room finishes the cycle, collects everything, and compacts for
 *       as long as that gains 1%.
 *   <li>That mutator is told that the heap is exhausted.
 * </ol>
 *
 * <p>The limit bounds memory and not addresses. An object that fits no hole gets new addresses, and
 * holes go back to the system to pay for it, even under {@code -Fd0}.
 */
final class Room {
  /** The finalizers' nursery is at most this big. */
  private static final long FINALIZER_NURSERY_BYTES = 1 << 20;

  /** The end of a chunk, or of a segment and its cells, wastes less than one small object. */
  private static final long BYTES_PER_WASTED_BYTE =
      Geometry.SEGMENT_BYTES / Geometry.MAX_SMALL_BYTES - 1;

  /** A tiny heap keeps no more than this part of itself for segments that are hardly used. */
  private static final int PARTS_FOR_OPEN_SEGMENTS = 4;

  /**
   * What a plan's collections take.
   *
   * @param copiesAgain whether what survives a nursery must have room to be copied a second time
   * @param mayDouble whether a copy may take twice its size, and not just a little more
   * @param sizeClasses how many size classes it copies into
   */
  record Needs(boolean copiesAgain, boolean mayDouble, int sizeClasses) {}

  final NurserySizing nurseries;

  private final BlockAllocator blocks;
  private final Generations generations;
  private final Capability[] capabilities;
  private final PauseBudget budget;
  private final Needs needs;
  private final long suggestedHeapBytes;
  private final long largeAllowanceBytes;
  private final int copiers;

  /** A thread that copies may begin a segment for each level and size class, and not fill it. */
  private final long openSegmentBytes;

  /** The group that a mutator waits to have room for, which the nurseries must leave. */
  volatile long awaitedBytes;

  Room(
      Settings settings,
      BlockAllocator blocks,
      Generations generations,
      Capability[] capabilities,
      NurserySizing nurseries,
      PauseBudget budget,
      Needs needs) {
    this.blocks = blocks;
    this.generations = generations;
    this.capabilities = capabilities;
    this.nurseries = nurseries;
    this.budget = budget;
    this.needs = needs;
    suggestedHeapBytes = settings.get(Flags.SUGGESTED_HEAP);
    largeAllowanceBytes = settings.get(Flags.LARGE_ALLOWANCE);
    copiers = settings.get(Flags.COPY_THREADS);
    openSegmentBytes =
        Math.min(
            (generations.oldestLevel() + needs.sizeClasses) * Geometry.SEGMENT_BYTES,
            blocks.limitBytes() / PARTS_FOR_OPEN_SEGMENTS);
  }

  /**
   * Whether the heap can take a group of this size, which may be 0, fill its nurseries, and still
   * be collected within the limit.
   */
  boolean has(long groupBytes) {
    return blocks.spareBytesAfter(groupBytes) >= 0;
  }

  /** Whether what the collection about to begin leaves young would have room so many times more. */
  boolean hasForAging(int times) {
    return blocks.spareBytesAfter(0) >= times * withWaste(filledBytes()) + openSegmentBytes;
  }

  /** Whether it has room for several threads to copy. */
  boolean hasForCopiers() {
    long others = (copiers - 1) * openSegmentBytes;
    return copiers > 1 && blocks.spareBytesAfter(0) >= 2 * others;
  }

  /** What a collection may need of a heap with nurseries of this size. */
  private long reserveFor(long nurseryBytes) {
    long copied = generations.copyableBytes() + nurseryBytes * (needs.copiesAgain ? 2 : 1);
    return withWaste(copied) + openSegmentBytes;
  }

  /** Cells and the ends of chunks waste some. */
  private long withWaste(long copiedBytes) {
    return copiedBytes + (needs.mayDouble ? copiedBytes : copiedBytes / BYTES_PER_WASTED_BYTE);
  }

  /** The most that an oldest generation which is never copied can hold. */
  long capacityBytes() {
    long nurseryBytes = nurseries.squeezedBytes();
    return blocks.limitBytes() - blocks.slackBytes() - 2 * nurseryBytes - reserveFor(nurseryBytes);
  }

  /** What may be taken outside the nurseries between two collections: {@code -AL}. */
  long largeAllowanceBytes() {
    return largeAllowanceBytes == 0 ? nurseries.eachBytes() : largeAllowanceBytes;
  }

  boolean isLargeAllowanceSpent() {
    return blocks.countedBytes() >= largeAllowanceBytes();
  }

  /** How much of the nurseries has been used. */
  long filledBytes() {
    long bytes = 0;
    for (Capability capability : capabilities) {
      bytes += capability.nursery.usedBytes();
    }
    return bytes;
  }

  /** The chunks of the nurseries, used or not. */
  long nurseryBytes() {
    long bytes = 0;
    for (Capability capability : capabilities) {
      bytes += capability.nursery.chunks().bytes();
    }
    return bytes;
  }

  long agedBytes() {
    return generations.chunks(Spaces.AGED).bytes();
  }

  /**
   * The free blocks that the next minor collection is likely to take at most, to copy into and to
   * grow the nursery.
   */
  long neededByCollection(long filledBytes) {
    long young = agedBytes() + filledBytes + 8 * Geometry.SEGMENT_BYTES;
    return withWaste(young) + (budget.isEnabled() ? filledBytes : 0);
  }

  /** What compaction may copy in a collection of nurseries that hold this much. */
  long forCompaction(long filledBytes) {
    long young = generations.copyableBytes() + filledBytes;
    long forYoung = young == 0 ? 0 : 2 * withWaste(young) + openSegmentBytes;
    return (blocks.availableBytesAfter(0) - forYoung) / 2;
  }

  /** What the limit leaves for the nurseries and for copying them. */
  private long spareBytes() {
    return blocks.availableBytesAfter(awaitedBytes) + nurseryBytes() - reserveFor(0);
  }

  void growNurseries(long totalBytes) {
    nurseries.growTo(totalBytes, spareBytes());
  }

  /**
   * Gives the nurseries what {@code -H} leaves beside the generations, and beside room to copy
   * those up to {@code nextLevel}. Without a size, it suggests the oldest generation's goal.
   */
  void afterCollection(long copiedBytes, long goalBytes, int nextLevel) {
    if (suggestedHeapBytes == 0) {
      return;
    }
    long left =
        suggestedHeapBytes == Flags.AUTOMATIC_SIZE
            ? goalBytes
            : blocks.blockBytesWithin(suggestedHeapBytes);
    left -= blocks.usedBytes() - nurseries.totalBytes();
    for (int level = nextLevel; level >= Spaces.AGED; level--) {
      left -= generations.chunks(level).bytes();
    }
    nurseries.suggest(left, copiedBytes, spareBytes());
  }

  /**
   * Empties the nurseries, fits them to the pause target and the limit, and sets the reserve.
   *
   * @param maySqueeze whether the nurseries should give way, and not the garbage of older objects
   */
  void resetNurseries(boolean compacting, boolean maySqueeze) {
    int count = capabilities.length - 1;
    // Each byte needs itself, its copies, and a byte for what is allocated beside the nursery.
    double price = 2 + (double) (reserveFor(1 << 20) - reserveFor(0)) / (1 << 20);
    int users = capabilities[count].wantsNursery ? count + 1 : count;
    nurseries.fitTo((long) ((double) spareBytes() / price * count / users), maySqueeze);
    nurseries.limitTo(budget.nurseryBytes(compacting));
    long weight = budget.rememberedEntries(nurseries.totalBytes()) / count;
    for (Capability each : capabilities) {
      long most =
          each.index < count ? Long.MAX_VALUE : each.wantsNursery ? FINALIZER_NURSERY_BYTES : 0;
      each.afterCollection(Math.min(nurseries.eachBytes(), most), weight);
    }
    blocks.setReserve(reserveFor(nurseryBytes()));
  }
}
