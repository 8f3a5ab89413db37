package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.mark.Marker;

/**
 * Has the selectees of evaluated selectors marked last, and measures what only they lead to.
 *
 * <h2>Note: what is cut out is marked, but does not last</h2>
 *
 * <p>It belongs to the snapshot, so this cycle keeps it and the next frees it. If it counted as
 * live, the next cycle would start that much later and find that much more to cut out, and a
 * program that should run in constant space would grow without bound. See {@code
 * DeferredSelecteesTest}.
 */
final class DeferredSelectees {
  private final Marker[] markers;
  private boolean tracing;
  private long bytes;

  DeferredSelectees(Marker[] markers) {
    this.markers = markers;
  }

  void begin() {
    bytes = 0;
  }

  /** Queues some selectees, when nothing else is left to mark, and returns how many. */
  int queue(int most) {
    int count = 0;
    for (Marker each : markers) {
      for (long selectee; count < most && (selectee = each.pollDeferred()) != 0; count++) {
        markers[0].push(selectee);
      }
    }
    setTracing(count > 0);
    return count;
  }

  /** Hears that all that was queued has been traced. */
  void drained() {
    setTracing(false);
  }

  private void setTracing(boolean value) {
    if (tracing != value) {
      tracing = value;
      for (Marker each : markers) {
        bytes += value ? -each.markedBytes() : each.markedBytes();
        each.setHoldingBack(!value);
      }
    }
  }

  /** The part of the marked bytes that the next cycle will not find. Valid once marking is over. */
  long bytes() {
    return bytes;
  }
}
