package dev.gharial.runtime.profile;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** Sums of bytes, under small numbers. */
final class Tally {
  private long[] sums = new long[64];

  void add(int key, long bytes) {
    if (key >= sums.length) {
      sums = Arrays.copyOf(sums, 2 * key);
    }
    sums[key] += bytes;
  }

  long get(int key) {
    return key < sums.length ? sums[key] : 0;
  }

  /** Returns the sums by name, those of equal names together, and starts again from nothing. */
  Map<String, Long> take(IntFunction<String> names) {
    Map<String, Long> bands = new TreeMap<>();
    for (int key = 0; key < sums.length; key++) {
      if (sums[key] != 0) {
        bands.merge(names.apply(key), sums[key], Long::sum);
        sums[key] = 0;
      }
    }
    return bands;
  }
}
