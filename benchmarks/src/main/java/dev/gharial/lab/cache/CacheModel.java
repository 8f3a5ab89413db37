package dev.gharial.lab.cache;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Three caches and a TLB for each page size. A level sees the misses of the one before it, and a
 * store brings its line in as a load does. There is no time, and no hardware prefetcher.
 *
 * <p>So it counts misses on sequential heaps that the processor hides. Sets are chosen by virtual
 * address, and all of L3 belongs to the marker. The Java heap and page-table walks are not
 * modelled, and the loads with which the {@code batch} loop prefetches count as waited for. {@code
 * ModelledMarkTest} holds the L1 and L2 misses within 10% of Cachegrind's for the plain C loop.
 */
final class CacheModel {
  private static final int LEVELS = CacheLevel.values().length;
  private static final int REGIONS = Region.values().length;

  private final SetCache[] caches;

  /** The lines in L1 that were prefetched and are not yet used, and the clock at the prefetch. */
  private final Map<Long, Long> waiting = new HashMap<>();

  /** For each L2 miss that no prefetch took, the address of the object that was wanted. */
  private LongStream.Builder waitedFor = LongStream.builder();

  private long markOwner;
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
    int missed = fetch(address, region, misses.demanded());
    if (missed > 1 && (region == Region.OBJECT || region == Region.BITMAP)) {
      waitedFor.add(region == Region.OBJECT ? address : markOwner);
    } else if (missed == 0 && !waiting.isEmpty()) {
      Long since = waiting.remove(caches[0].lineOf(address));
      if (since != null) {
        misses.ahead()[(int) Math.min(clock - since, Misses.FARTHEST)]++;
      }
    }
  }

  void prefetch(long address, Region region) {
    if (fetch(address, region, misses.prefetched()) > 0) {
      waiting.put(caches[0].lineOf(address), clock);
    }
  }

  /** Names the object whose mark is used next, since packed marks share their address. */
  void usingMarkOf(long object) {
    markOwner = object;
  }

  /** Ends the record of what the loop waited for at L2, and returns it in ascending order. */
  long[] waitedFor() {
    return waitedFor.build().sorted().toArray();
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
    waitedFor = LongStream.builder();
    return taken;
  }

  /** Returns 0 if L1 has the line, 1 if L2 has it, and otherwise 2. */
  private int fetch(long address, Region region, long[][] counts) {
    count(CacheLevel.SMALL_PAGE_TLB, address, region, counts);
    count(CacheLevel.HUGE_PAGE_TLB, address, region, counts);
    long evicted = caches[0].use(address);
    if (evicted == caches[0].lineOf(address)) {
      return 0;
    }
    waiting.remove(evicted);
    counts[0][region.ordinal()]++;
    if (!count(CacheLevel.L2, address, region, counts)) {
      return 1;
    }
    count(CacheLevel.L3, address, region, counts);
    return 2;
  }

  private boolean count(CacheLevel level, long address, Region region, long[][] counts) {
    boolean missed = caches[level.ordinal()].misses(address);
    if (missed) {
      counts[level.ordinal()][region.ordinal()]++;
    }
    return missed;
  }
}
