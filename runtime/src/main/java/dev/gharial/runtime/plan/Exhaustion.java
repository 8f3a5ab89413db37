package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Reservation;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.telemetry.Counters;
import java.util.Locale;

/** Tells a mutator that the heap is full, and where its memory is. */
final class Exhaustion {
  private final Plan plan;
  private final BlockAllocator blocks;
  private final Counters counters;
  private final Health health;
  private final long maxHeapBytes;

  Exhaustion(Plan plan, Plan.Parts parts) {
    this.plan = plan;
    blocks = parts.blocks();
    counters = parts.counters();
    health = parts.health();
    maxHeapBytes = parts.settings().get(Flags.MAX_HEAP);
  }

  /** For a group of this size, which may be 0, that does not fit with everything collected. */
  RuntimeException afterCollecting(long groupBytes) {
    long live = counters.totals().liveBytes();
    return health.exhausted(
        live
            + " live bytes"
            + (groupBytes == 0 ? "" : " and an object of " + groupBytes)
            + " leave no room to collect within "
            + limit()
            + whereabouts(live, "waste in cells and segments"));
  }

  /** For a call that may not move objects, and so cannot collect. */
  RuntimeException betweenSafepoints(OutOfBlocksException cause) {
    if (cause.refusedBytes() == 0) {
      return health.exhausted(cause);
    }
    return health.exhausted(
        "static objects, roots or remembered writes have used up the room between two safepoints"
            + " within "
            + limit()
            + ", or call safepoint() more often"
            + whereabouts(counters.totals().liveBytes(), "newer objects and waste"));
  }

  private String limit() {
    if (!blocks.isLimitedBySystem()) {
      return "-M" + Flag.formatSize(maxHeapBytes) + "; raise -M";
    }
    String granted =
        Reservation.isCommitCharged()
            ? Flag.formatSize(blocks.limitBytes() & -Geometry.MEGABLOCK_BYTES) + " of memory"
            : Flag.formatSize(Memory.BYTES) + " of addresses";
    return "the " + granted + " that the system granted; " + Reservation.remedy();
  }

  private String whereabouts(long liveBytes, String rest) {
    Generations generations = plan.generations;
    long statics = generations.staticSegments.bytes() + generations.inertSegments.bytes();
    long nurseries = plan.room.nurseryBytes();
    long metadata = blocks.metadataBytes();
    long objects = blocks.usedBytes() - statics - nurseries - metadata;
    long segmentBytes = blocks.availableBytesAfter(0) + blocks.slackBytes();
    long holes = Math.max(blocks.limitBytes() - blocks.usedBytes() - segmentBytes, 0);
    return String.format(
        Locale.ROOT,
        " (KiB: live %d, %s %d, static %d, metadata %d, nurseries %d, free for collecting %d;"
            + " small pinned arrays hold %d of the first two)",
        liveBytes >> 10,
        rest,
        (Math.max(objects - liveBytes, 0) + holes) >> 10,
        statics >> 10,
        (metadata + blocks.footprintBytes() - blocks.heldBytes()) >> 10,
        nurseries >> 10,
        Math.max(segmentBytes, 0) >> 10,
        plan.pinnedBytes() >> 10);
  }
}
