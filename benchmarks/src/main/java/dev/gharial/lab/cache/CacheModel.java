package dev.gharial.lab.cache;

import java.util.HashMap;
import java.util.Map;

/**
 * Three caches and a TLB for each page size. A level sees the misses of the one before it, and a
 * store brings its line in as a load does. There is no time, and no hardware prefetcher.
 */
final class CacheModel {
  private static final int LEVELS = CacheLevel.values().length;
  private static final int REGIONS = Region.values().length;

  private final SetCache[] caches;

  /** The lines in L1 that were prefetched and are not yet used, and the clock at the prefetch. */
  private final Map<Long, Long> waiting = new HashMap<>();

  private long clock;
  private Misses misses = empty();

  CacheModel(CacheGeometry geometry) {
    caches = geometry.levels().stream().map(SetCache::new).toArray(SetCache[]::new);
  }

  private static Misses empty() {
    return new Misses(
        new long[REGIONS],
        new long[LEVELS][REGIONS],
        new long[LEVELS][REGIONS],
        new long[Misses.FARTHEST + 1]);
  }

  /** A load or a store that lies within one line. */
  void access(long address, Region region) {
    misses.accesses()[region.ordinal()]++;
    if (!fetch(address, region, misses.demanded()) && !waiting.isEmpty()) {
      Long since = waiting.remove(caches[0].lineOf(address));
      if (since != null) {
        misses.ahead()[(int) Math.min(clock - since, Misses.FARTHEST)]++;
      }
    }
  }

  void prefetch(long address, Region region) {
    if (fetch(address, region, misses.prefetched())) {
      waiting.put(caches[0].lineOf(address), clock);
    }
  }

  /** Advances the clock by which prefetch distances are measured. */
  void objectMarked() {
    clock++;
  }

  /** Returns the counts so far and starts them afresh. The caches keep their contents. */
  Misses takeMisses() {
    Misses taken = misses;
    misses = empty();
    waiting.clear();
    return taken;
  }

  /** Returns whether L1 missed. */
  private boolean fetch(long address, Region region, long[][] counts) {
    count(CacheLevel.SMALL_PAGE_TLB, address, region, counts);
    count(CacheLevel.HUGE_PAGE_TLB, address, region, counts);
    long evicted = caches[0].use(address);
    if (evicted == caches[0].lineOf(address)) {
      return false;
    }
    waiting.remove(evicted);
    counts[0][region.ordinal()]++;
    if (count(CacheLevel.L2, address, region, counts)) {
      count(CacheLevel.L3, address, region, counts);
    }
    return true;
  }

  private boolean count(CacheLevel level, long address, Region region, long[][] counts) {
    boolean missed = caches[level.ordinal()].misses(address);
    if (missed) {
      counts[level.ordinal()][region.ordinal()]++;
    }
    return missed;
  }
}
