package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.NurserySizing;
import dev.gharial.runtime.policy.PauseBudget;
import java.util.concurrent.atomic.AtomicLong;

/** What the heap's limit leaves: for allocation, for the nurseries, and for the next collection. */
final class Room {
  private static final int SPARE_SEGMENTS = 8;

  /**
   * What a plan's collections take.
   *
   * @param copiesAgain whether what survives a nursery may be copied again, beyond its aging
   * @param mayDouble whether a copy may take twice its size, and not just an eighth more
   */
  record Needs(boolean copiesAgain, boolean mayDouble) {}

  /** The most bytes of blocks that the heap may use. */
  final long limitBytes;

  final NurserySizing nurseries;
  private final BlockAllocator blocks;
  private final Generations generations;
  private final Capability[] capabilities;
  private final PauseBudget budget;
  private final Needs needs;
  private final long maxHeapBytes;
  private final long suggestedHeapBytes;
  private final long largeAllowanceBytes;

  /** The large objects that all capabilities have allocated since the latest collection. */
  private final AtomicLong newLargeBytes = new AtomicLong();

  /** The large objects that mutators wait to have room for, which {@code -H} must leave. */
  final AtomicLong awaitedBytes = new AtomicLong();

  /** Set when the last collection left too little room to go on without collecting everything. */
  private volatile boolean full;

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
    maxHeapBytes = settings.get(Flags.MAX_HEAP);
    suggestedHeapBytes = settings.get(Flags.SUGGESTED_HEAP);
    largeAllowanceBytes = settings.get(Flags.LARGE_ALLOWANCE);
    limitBytes =
        Math.min(blocks.blockBytesWithin(maxHeapBytes), Memory.BYTES - Geometry.HEAP_START);
  }

  /**
   * Whether the heap can take {@code extraBytes} more, fill its nurseries, and still be collected
   * within the limit. Checking ahead is what lets a collection never run out of room half way.
   */
  boolean has(long extraBytes) {
    long reserve =
        generations.copyableBytes() + nurseries.totalBytes() * (needs.copiesAgain ? 2 : 1);
    return blocks.fits(extraBytes, reserve + wasteOf(reserve), limitBytes);
  }

  boolean isFull() {
    return full;
  }

  void setFull(boolean value) {
    full = value;
  }

  String explainLack(long liveBytes, long extraBytes) {
    boolean systemRefused = Memory.BYTES < 1L << Memory.ADDRESS_BITS && maxHeapBytes > Memory.BYTES;
    return liveBytes
        + " live bytes"
        + (extraBytes == 0 ? "" : " and an object of " + extraBytes)
        + " leave no room to collect within "
        + (systemRefused
            ? "the "
                + Flag.formatSize(Memory.BYTES)
                + " of addresses that the system granted; raise ulimit -v"
            : "-M" + Flag.formatSize(maxHeapBytes) + "; raise -M");
  }

  void addLarge(long bytes) {
    newLargeBytes.addAndGet(bytes);
  }

  /** Whether the large objects since the latest collection have used up {@code -AL}. */
  boolean isLargeAllowanceSpent() {
    return newLargeBytes.get()
        >= (largeAllowanceBytes == 0 ? nurseries.eachBytes() : largeAllowanceBytes);
  }

  /** How much of the nurseries has been used. */
  long filledBytes() {
    long bytes = 0;
    for (Capability capability : capabilities) {
      bytes += capability.nursery.usedBytes();
    }
    return bytes;
  }

  long agedBytes() {
    return generations.chunks(Spaces.AGED).bytes();
  }

  /**
   * The free blocks that the next minor collection may take, to copy into and to grow the nursery.
   */
  long neededByCollection(long filledBytes) {
    long young = agedBytes() + filledBytes + Geometry.SEGMENT_BYTES;
    return young + wasteOf(young) + (budget.isEnabled() ? filledBytes : 0);
  }

  /** What compaction may copy in a collection of nurseries that hold this much. */
  long forCompaction(long filledBytes) {
    long young = generations.copyableBytes() + filledBytes;
    return (limitBytes - blocks.usedBytes() - young - wasteOf(young)) / 2;
  }

  /** Cells and the ends of chunks waste some; size classes and work stacks take a few segments. */
  private long wasteOf(long copiedBytes) {
    return (needs.mayDouble ? copiedBytes : copiedBytes / 8)
        + SPARE_SEGMENTS * Geometry.SEGMENT_BYTES;
  }

  /** What the limit leaves for the nurseries and for copying them. */
  private long spareBytes() {
    return limitBytes - blocks.usedBytes() + nurseries.totalBytes() - generations.copyableBytes();
  }

  void growNurseries(long totalBytes) {
    nurseries.growTo(totalBytes, spareBytes());
  }

  /**
   * Gives the nurseries what {@code -H} leaves beside the generations, and beside room to copy
   * those up to {@code nextLevel}. Without a size, it suggests the oldest generation's goal.
   */
  void afterCollection(long copiedBytes, long goalBytes, int nextLevel) {
    newLargeBytes.set(0);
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
    nurseries.suggest(left, copiedBytes, spareBytes() - awaitedBytes.get());
  }

  /**
   * Empties the nurseries, and fits them to the pause target. That of the finalizers never grows.
   */
  void resetNurseries(boolean compacting) {
    nurseries.limitTo(budget.nurseryBytes(compacting));
    int last = capabilities.length - 1;
    long entries = budget.rememberedEntries(nurseries.totalBytes()) / last;
    for (Capability each : capabilities) {
      long most = each.index == last ? each.nursery.chunks().bytes() : Long.MAX_VALUE;
      each.afterCollection(Math.min(nurseries.eachBytes(), most), entries);
    }
  }
}
