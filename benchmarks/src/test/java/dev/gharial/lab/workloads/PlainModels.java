package dev.gharial.lab.workloads;

import java.util.Arrays;
import java.util.SplittableRandom;

/** The workloads' checksums, worked out in Java arrays with no heap and no code of theirs. */
final class PlainModels {
  private PlainModels() {}

  static long checksum(String workload, int size, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return switch (workload) {
      case "window" -> window(size);
      case "kv" -> keyValue(size, random);
      case "cache" -> cache(size, random);
      case "fragment" -> fragment(size, random);
      default -> throw new AssertionError("no model of " + workload);
    };
  }

  private static int below(int bound, SplittableRandom random) {
    return (int) ((random.nextLong() >>> 1) % bound);
  }

  private static long window(int size) {
    long hash = 0;
    for (long i = 4L * size; i < 5L * size; i++) {
      hash = hash * 31 + 1024 * (i & 255);
    }
    return hash;
  }

  private static long keyValue(int size, SplittableRandom random) {
    int[] values = new int[size];
    Arrays.fill(values, -1);
    for (int i = 0; i < 2 * size; i++) {
      values[below(size, random)] = i;
    }
    long hash = 0;
    for (int key = 0; key < size; key++) {
      hash = values[key] < 0 ? hash : hash * 31 + key + values[key];
    }
    return hash;
  }

  private static long cache(int size, SplittableRandom random) {
    int[] sums = new int[size];
    long hash = 0;
    for (long i = 0; i < 5L * size; i++) {
      int slot = below(size, random);
      hash = hash * 31 + sums[slot];
      int length = 1 + below(8, random);
      sums[slot] = Math.toIntExact(length * i + length * (length - 1L) / 2);
    }
    for (int sum : sums) {
      hash = hash * 31 + sum;
    }
    return hash;
  }

  private static long fragment(int size, SplittableRandom random) {
    long[] numbers = new long[8 * size + 16];
    int[] peers = new int[numbers.length];
    int count = 0;
    for (int bytes = 64; bytes <= 184; bytes += 8) {
      int groups = Math.ceilDiv(32 * size, bytes);
      long newest = 32L * (count + groups) - 1;
      for (int group = 0; group < groups; group++, count++) {
        numbers[count] = newest - 32L * group - below(32, random);
        int host = below(count + 1, random);
        peers[count] = peers[host];
        peers[host] = count;
      }
    }
    long hash = 0;
    for (int i = 0; i < count; i++) {
      hash = hash * 31 + numbers[i] * numbers[i];
      hash = hash * 31 + numbers[Math.max(i - 1, 0)];
      hash = hash * 31 + numbers[peers[i]];
    }
    return hash;
  }
}
