package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.runtime.blocks.Pager;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.Waiting;

/** Holds a mutator up for a moment when the collector or the pager has fallen behind it. */
final class AllocationThrottle {
  private final Plan plan;
  private final Safepoints safepoints;
  private final ConcurrentCycles cycles;
  private final Pager pager;

  AllocationThrottle(Plan plan) {
    this.plan = plan;
    safepoints = plan.safepoints;
    cycles = plan.cycles();
    pager = plan.paging.pager;
  }

  /** Called before the mutator takes this many bytes. Objects may move. */
  void keepPace(Capability capability, long bytes) {
    safepoints.requireRunning(capability);
    double waits = cycles.waitsPerChunk();
    capability.owedWaits = waits == 0 ? 0 : capability.owedWaits + waits * chunksIn(bytes);
    for (; capability.owedWaits >= 1 && cycles.waitsPerChunk() > 0; capability.owedWaits--) {
      awaitBriefly(capability);
    }
    // Pretenuring takes a nursery's worth of cells before the next collection, not during it.
    long filled =
        plan.pretenuring().isOn()
            ? plan.room.nurseries.eachBytes()
            : capability.nursery.usedBytes();
    long needed = plan.room.neededByCollection(filled);
    plan.paging.wakeIfDue();
    if (plan.budget.isEnabled() && pager.isShortOf(2 * needed)) {
      helpPager(capability, !pager.isShortOf(needed));
    } else if (pager.isShortOf(needed)) {
      helpPager(capability, false);
    }
  }

  /** Likewise for foreign memory, while the cycle or the finalizers that may free it are behind. */
  void keepPaceWithForeign(Capability capability, long bytes) {
    if (isForeignBehind()) {
      capability.owedForeignWaits += chunksIn(bytes);
    }
    for (; capability.owedForeignWaits >= 1; capability.owedForeignWaits--) {
      if (!isForeignBehind()) {
        capability.owedForeignWaits = 0;
        return;
      }
      awaitBriefly(capability);
    }
  }

  private boolean isForeignBehind() {
    return plan.foreign.isOverHeadroom()
        && (cycles.phase() != Phase.IDLE || plan.areFinalizersPending());
  }

  private static double chunksIn(long bytes) {
    return (double) bytes / Geometry.SEGMENT_BYTES;
  }

  private void awaitBriefly(Capability capability) {
    long start = safepoints.beginPause();
    if (cycles.phase() == Phase.IDLE) {
      Waiting.briefly(plan.budget.waitNanos());
    } else {
      cycles.awaitBriefly();
    }
    safepoints.report(Pause.WAIT, start);
    plan.poll(capability);
  }

  /**
   * The pager has less ready than the next collection may copy. On a virtual machine a fresh huge
   * page can take milliseconds, and one between operations is better than several in a pause. Under
   * a pause target the mutator first gives the pager's thread time to catch up. It keeps its
   * processor meanwhile, or a fault could take that too.
   */
  private void helpPager(Capability capability, boolean waits) {
    long start = safepoints.beginPause();
    if (waits) {
      Waiting.spin(plan.budget.waitNanos());
    } else {
      safepoints.suspend(capability);
      pager.step();
      safepoints.resume(capability);
      safepoints.requireRunning(capability);
    }
    safepoints.report(Pause.PAGING, start);
  }
}
