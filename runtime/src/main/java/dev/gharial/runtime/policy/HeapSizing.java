package dev.gharial.runtime.policy;

import dev.gharial.runtime.options.SizingRule;

/** Decides how far the oldest generation may grow before it is collected. */
public abstract class HeapSizing {
  private final long leastBytes;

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

  /** How much may join this much live data between two major collections. */
  public abstract long headroomBytes(long liveBytes);

  /** Hears what a major collection found and took, and how fast the generation grew in between. */
  public void afterMajor(long liveBytes, long majorNanos, long grownBytes, long growingNanos) {}

  /** The size below which the generation is never collected. */
  public final long leastBytes() {
    return leastBytes;
  }

  /** The size at which it is. */
  public final long goalBytes(long liveBytes) {
    return Math.max(liveBytes + headroomBytes(liveBytes), leastBytes);
  }
}
