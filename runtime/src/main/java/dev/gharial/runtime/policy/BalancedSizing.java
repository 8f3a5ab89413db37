package dev.gharial.runtime.policy;

/**
 * The square-root rule of Kirisame, Shenoy and Panchekha (2022). The headroom goes with the root of
 * the live size times the rate of growth over the speed of collecting, so memory goes to the heaps
 * where it saves the most time.
 *
 * <p>For live data L, the headroom is {@code (F - 1) * sqrt(512 MiB * L * g / s)}, where g is how
 * fast the generation has lately grown and s how fast it has been collected. It is at least an
 * eighth of the proportional headroom. The paper is "Optimal Heap Limits for Reducing Browser
 * Memory Use".
 */
final class BalancedSizing extends HeapSizing {
  /** This much live data, growing as fast as it is collected, gets the proportional headroom. */
  private static final double SCALE_BYTES = 512 << 20;

  /** A heap that was idle must not collect without rest when it wakes. */
  private static final double LEAST_SHARE = 0.125;

  private final double factor;

  /** Running averages, in bytes per nanosecond. */
  private volatile double growthRate;

  private volatile double collectionRate;

  BalancedSizing(double growth, long leastBytes) {
    super(leastBytes);
    factor = growth - 1;
  }

  @Override
  public void afterMajor(long liveBytes, long majorNanos, long grownBytes, long growingNanos) {
    if (liveBytes > 0 && majorNanos > 0 && growingNanos > 0) {
      growthRate = (growthRate + (double) Math.max(grownBytes, 0) / growingNanos) / 2;
      collectionRate = (collectionRate + (double) liveBytes / majorNanos) / 2;
    }
  }

  /** Until the rates are known, it is proportional. */
  @Override
  long wantedHeadroomBytes(long liveBytes) {
    double speed = collectionRate;
    double balanced =
        speed == 0 ? (double) liveBytes : Math.sqrt(SCALE_BYTES * liveBytes * growthRate / speed);
    return (long) (factor * Math.max(balanced, LEAST_SHARE * liveBytes));
  }
}
