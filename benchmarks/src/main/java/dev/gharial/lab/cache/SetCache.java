package dev.gharial.lab.cache;

import java.util.Arrays;

/** One set-associative cache, which evicts the least recently used line of a set. */
final class SetCache {
  private final int sets;
  private final int ways;
  private final int lineShift;

  /** Each set's lines, most recently used first. */
  private final long[] lines;

  SetCache(CacheGeometry.Dimensions dimensions) {
    sets = dimensions.sets();
    ways = dimensions.ways();
    lineShift = Integer.numberOfTrailingZeros(dimensions.lineBytes());
    lines = new long[Math.multiplyExact(sets, ways)];
    Arrays.fill(lines, -1);
  }

  long lineOf(long address) {
    return address >>> lineShift;
  }

  /** Uses the line of an address, bringing it in if need be, and returns whether it was absent. */
  boolean misses(long address) {
    return use(address) != lineOf(address);
  }

  /** Likewise, but returns the line itself on a hit, and otherwise the evicted one, or -1. */
  long use(long address) {
    long line = lineOf(address);
    int first = (int) ((sets & sets - 1) == 0 ? line & sets - 1 : line % sets) * ways;
    long carried = line;
    for (int way = first; way < first + ways; way++) {
      long displaced = lines[way];
      lines[way] = carried;
      if (displaced == line) {
        return line;
      }
      carried = displaced;
    }
    return carried;
  }
}
