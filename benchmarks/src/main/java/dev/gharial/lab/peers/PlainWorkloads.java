package dev.gharial.lab.peers;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One run of a workload on ordinary objects, with the fields that Gharial's objects have. */
final class PlainWorkloads {
  private static final int LEAST_DEPTH = 4;
  private static final int MESSAGE_BYTES = 1024;
  private static final int LAPS = 5;
  private static final int OPERATIONS_PER_KEY = 2;
  private static final int OPERATIONS_PER_SLOT = 5;
  private static final int LONGEST_LIST = 8;

  private final int size;
  private final SplittableRandom random;
  private long previousNanos;
  private long longestStallNanos = -1;

  private record Tree(@Nullable Tree left, @Nullable Tree right) {}

  private record Link(@Nullable Link next, long number) {}

  PlainWorkloads(int size, long seed) {
    if (size < 1) {
      throw new IllegalArgumentException("the size must be at least 1");
    }
    this.size = size;
    random = new SplittableRandom(seed);
  }

  /** Returns the checksum. */
  long run(String workload) {
    return switch (workload) {
      case "binary-trees" -> binaryTrees();
      case "window" -> window();
      case "kv" -> keyValue();
      case "cache" -> cache();
      default -> throw new IllegalArgumentException("unknown workload '" + workload + "'");
    };
  }

  /** Negative if the workload has no operations. */
  long longestStallNanos() {
    return longestStallNanos;
  }

  private void endOperation() {
    long now = System.nanoTime();
    longestStallNanos =
        longestStallNanos < 0 ? 0 : Math.max(longestStallNanos, now - previousNanos);
    previousNanos = now;
  }

  static long fold(long checksum, long value) {
    return checksum * 31 + value;
  }

  private int draw(int bound) {
    return (int) ((random.nextLong() >>> 1) % bound);
  }

  private long binaryTrees() {
    long checksum = fold(0, count(build(size + 1)));
    Tree longLived = build(size);
    for (int depth = LEAST_DEPTH; depth <= size; depth += 2) {
      checksum = fold(checksum, buildAndCount(depth, 1L << (size - depth + LEAST_DEPTH)));
    }
    return fold(checksum, count(longLived));
  }

  private static long buildAndCount(int depth, long trees) {
    long sum = 0;
    for (long i = 0; i < trees; i++) {
      sum += count(build(depth));
    }
    return sum;
  }

  private static Tree build(int depth) {
    if (depth == 0) {
      return new Tree(null, null);
    }
    // Children first: `new` would allocate the parent before them, and its stores need barriers.
    Tree left = build(depth - 1);
    Tree right = build(depth - 1);
    return new Tree(left, right);
  }

  private static long count(Tree tree) {
    Tree left = tree.left();
    Tree right = tree.right();
    return left == null || right == null ? 1 : 1 + count(left) + count(right);
  }

  private long window() {
    byte[][] ring = new byte[size][];
    for (int i = 0; i < LAPS * size; i++) {
      ring[i % size] = message((byte) i);
      endOperation();
    }
    long checksum = 0;
    for (byte[] message : ring) {
      checksum = fold(checksum, sum(message));
    }
    return checksum;
  }

  private static byte[] message(byte content) {
    byte[] message = new byte[MESSAGE_BYTES];
    Arrays.fill(message, content);
    return message;
  }

  private long keyValue() {
    PlainMap map = null;
    for (int i = 0; i < OPERATIONS_PER_KEY * size; i++) {
      map = PlainMap.insert(map, draw(size), i);
      endOperation();
    }
    return PlainMap.foldEntries(map, 0);
  }

  private long cache() {
    @Nullable Link[] table = new Link[size];
    long checksum = 0;
    for (int i = 0; i < OPERATIONS_PER_SLOT * size; i++) {
      int slot = draw(size);
      checksum = fold(checksum, sum(table[slot]));
      table[slot] = list(i, 1 + draw(LONGEST_LIST));
      endOperation();
    }
    for (Link list : table) {
      checksum = fold(checksum, sum(list));
    }
    return checksum;
  }

  private static @Nullable Link list(long first, int length) {
    Link list = null;
    for (int offset = length - 1; offset >= 0; offset--) {
      list = new Link(list, first + offset);
    }
    return list;
  }

  private static int sum(byte[] message) {
    int sum = 0;
    for (byte value : message) {
      sum += Byte.toUnsignedInt(value);
    }
    return sum;
  }

  private static long sum(@Nullable Link list) {
    long sum = 0;
    for (Link link = list; link != null; link = link.next()) {
      sum += link.number();
    }
    return sum;
  }
}
