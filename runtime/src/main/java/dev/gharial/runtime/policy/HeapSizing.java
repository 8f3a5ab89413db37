package dev.gharial.runtime.policy;

import dev.gharial.runtime.options.SizingRule;

/**
 * Decides how far the oldest generation may grow before it is collected.
 *
 * <p>That growth is the <em>headroom</em>. The <em>goal</em> is the live size plus the headroom, or
 * {@code -O} if that is more. A container's ceiling lowers the goal, even below {@code -O}, but
 * does not cut the headroom below an eighth of the live size.
 */
public abstract class HeapSizing {
  /** Collecting more often than this would take all the time, and save next to no memory. */
  private static final int LIVE_BYTES_PER_LEAST_HEADROOM = 8;

  private static final long LEAST_HEADROOM_BYTES = 1 << 20;

  private final long leastBytes;
  private volatile long ceilingBytes = Long.MAX_VALUE;

  HeapSizing(long leastBytes) {
    this.leastBytes = leastBytes;
  }

  /** The rule of this name, with {@code -F} and {@code -O}. */
  public static HeapSizing of(SizingRule rule, double growth, long leastBytes) {
    return switch (rule) {
      case PROPORTIONAL -> new ProportionalSizing(growth, leastBytes);
      case BALANCED -> new BalancedSizing(growth, leastBytes);
    };
  }

  /** The headroom by the rule alone. */
  abstract long wantedHeadroomBytes(long liveBytes);

  /** Sets a size that the goal passes only when the live data leaves no choice. */
  public final void setCeiling(long bytes) {
    ceilingBytes = bytes;
  }

  /** How much may join this much live data between two major collections. */
  public final long headroomBytes(long liveBytes) {
    long least = Math.max(liveBytes / LIVE_BYTES_PER_LEAST_HEADROOM, LEAST_HEADROOM_BYTES);
    return Math.min(wantedHeadroomBytes(liveBytes), Math.max(ceilingBytes - liveBytes, least));
  }

  /** Hears what a major collection found and took, and how fast the generation grew in between. */
  public void afterMajor(long liveBytes, long majorNanos, long grownBytes, long growingNanos) {}

  /** The size below which the generation is never collected. */
  public final long leastBytes() {
    return Math.min(leastBytes, Math.max(ceilingBytes, LEAST_HEADROOM_BYTES));
  }

  /** The size at which it is. */
  public final long goalBytes(long liveBytes) {
    return Math.max(liveBytes + headroomBytes(liveBytes), leastBytes());
  }
}
