package dev.gharial.runtime.policy;

import dev.gharial.runtime.options.Aging;

/**
 * Decides whether the next collection ages the nursery's survivors or promotes them at once. Aging
 * copies each survivor twice, and pays only if many die in between. When most do not, it is left
 * off for a while and then tried again.
 */
public final class AgingPolicy {
  private static final double POINTLESS_SURVIVAL = 0.6;
  private static final int COLLECTIONS_BETWEEN_TRIALS = 32;

  /**
   * With survivors below this share of the nurseries, the second copy costs too little to matter.
   */
  private static final int CHEAP_SHARE = 16;

  private final Aging mode;
  private long agedBytes;
  private int collectionsUntilTrial;

  public AgingPolicy(Aging mode) {
    this.mode = mode;
  }

  public boolean shouldAge() {
    return mode == Aging.AUTO ? collectionsUntilTrial == 0 : mode == Aging.ON;
  }

  /**
   * Learns from a collection.
   *
   * @param survivedBytes how much of what the previous collection aged was still alive
   * @param newlyAgedBytes how much this one aged
   */
  public void record(long survivedBytes, long newlyAgedBytes, long nurseryBytes) {
    if (agedBytes > nurseryBytes / CHEAP_SHARE && survivedBytes > POINTLESS_SURVIVAL * agedBytes) {
      collectionsUntilTrial = COLLECTIONS_BETWEEN_TRIALS;
    } else if (collectionsUntilTrial > 0) {
      collectionsUntilTrial--;
    }
    agedBytes = newlyAgedBytes;
  }
}
