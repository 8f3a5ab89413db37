package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.Waiting;

/** Holds a mutator up for a moment when the collector or the pager has fallen behind it. */
final class Brakes {
  private final Storage storage;
  private final Safepoints safepoints;
  private final GrowthPolicy policy;

  Brakes(Storage storage, Safepoints safepoints) {
    this.storage = storage;
    this.safepoints = safepoints;
    policy = storage.policy;
  }

  /** Called before the mutator takes this many bytes. Objects may move. */
  void keepPace(Capability capability, long bytes) {
    double braking = storage.pacer.braking();
    double share = Math.min((double) bytes / Geometry.SEGMENT_BYTES, 1);
    capability.owedWaits = braking == 0 ? 0 : capability.owedWaits + braking * share;
    for (; capability.owedWaits >= 1; capability.owedWaits--) {
      long start = safepoints.beginPause();
      storage.cycles.awaitBriefly(policy.budget.waitNanos());
      safepoints.report(Pause.WAIT, start);
      safepoints.poll(capability);
    }
    // Pretenuring takes a nursery's worth of cells before the next collection, not during it.
    long filled =
        storage.pretenuring.isOn() ? policy.nurseryBytes() : capability.nursery.usedBytes();
    if (storage.pager.isShortOf(policy.neededByCollection(filled))) {
      helpPager(capability);
    }
  }

  /**
   * The pager has less ready than the next collection may copy. On a virtual machine a fresh huge
   * page can take milliseconds. One between operations is better than several in a pause, but under
   * a pause target even that is too long, and the mutator waits for the pager's thread instead. It
   * keeps its processor meanwhile, or a fault could take that too.
   */
  private void helpPager(Capability capability) {
    long start = safepoints.beginPause();
    storage.paging.wakeIfDue();
    if (policy.budget.isEnabled()) {
      Waiting.spin(policy.budget.waitNanos());
    } else {
      safepoints.suspend(capability);
      storage.pager.step();
      safepoints.resume(capability);
      storage.health.throwIfFailed();
    }
    safepoints.report(Pause.PAGING, start);
  }
}
