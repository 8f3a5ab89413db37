package dev.gharial.lab.cache;

import java.util.stream.LongStream;

/**
 * What the model counted.
 *
 * @param accesses loads and stores, by region
 * @param demanded the misses of loads and stores, by level and then by region
 * @param prefetched the misses of prefetches, likewise
 * @param ahead at index n, how many lines were first used n marked objects after a prefetch had
 *     brought them into L1; the last entry also holds all that were farther
 */
public record Misses(long[] accesses, long[][] demanded, long[][] prefetched, long[] ahead) {
  public static final int FARTHEST = 256;

  public long demandedAt(CacheLevel level, Region region) {
    return demanded[level.ordinal()][region.ordinal()];
  }

  public long prefetchedAt(CacheLevel level, Region region) {
    return prefetched[level.ordinal()][region.ordinal()];
  }

  public long prefetchedAt(CacheLevel level) {
    return LongStream.of(prefetched[level.ordinal()]).sum();
  }

  public long at(CacheLevel level, Region region) {
    return demandedAt(level, region) + prefetchedAt(level, region);
  }

  public long at(CacheLevel level) {
    return LongStream.of(demanded[level.ordinal()]).sum() + prefetchedAt(level);
  }

  /** The prefetched lines that were used while still in L1. */
  public long usedPrefetches() {
    return LongStream.of(ahead).sum();
  }

  /** The median of {@link #ahead}; 0 if nothing was prefetched. */
  public int medianAhead() {
    long half = (usedPrefetches() + 1) / 2;
    int distance = 0;
    for (long seen = ahead[0]; seen < half; seen += ahead[distance]) {
      distance++;
    }
    return distance;
  }
}
