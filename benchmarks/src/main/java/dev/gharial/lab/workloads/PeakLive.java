package dev.gharial.lab.workloads;

import java.util.BitSet;
import java.util.SplittableRandom;

/**
 * The most object bytes that a workload holds, worked out from its definition. A collector sees
 * live data only at major collections, and so misses the peak or counts floating garbage in it. The
 * few objects of an operation that is under way are left out.
 */
public final class PeakLive {
  private static final long TREE_NODE_BYTES = 24;
  private static final long MESSAGE_BYTES = 16 + Window.MESSAGE_BYTES;
  private static final long LINK_BYTES = 24;

  /** A node, a boxed key and a boxed value. */
  private static final long ENTRY_BYTES = 48 + 16 + 16;

  private PeakLive() {}

  /** Of one of {@link Workloads#all}, on one mutator. */
  public static long bytes(String workload, int size, long seed) {
    return switch (workload) {
      case "binary-trees" -> ((1L << (size + 2)) - 1) * TREE_NODE_BYTES;
      case "window" -> arrayBytes(size) + size * MESSAGE_BYTES;
      case "kv" -> distinctKeys(size, new SplittableRandom(seed)) * ENTRY_BYTES;
      case "cache" -> arrayBytes(size) + mostLinks(size, new SplittableRandom(seed)) * LINK_BYTES;
      default -> throw new IllegalArgumentException("no peak live data is known for " + workload);
    };
  }

  /** A header, a length, the elements, and a byte for each card of eight. */
  private static long arrayBytes(long length) {
    return Long.BYTES * (2 + length + Math.ceilDiv(length, 64));
  }

  private static long distinctKeys(int size, SplittableRandom random) {
    BitSet keys = new BitSet(size);
    for (int i = 0; i < KeyValue.OPERATIONS_PER_KEY * size; i++) {
      keys.set(Workloads.draw(random, size));
    }
    return keys.cardinality();
  }

  private static long mostLinks(int size, SplittableRandom random) {
    byte[] lengths = new byte[size];
    long links = 0;
    long most = 0;
    for (int i = 0; i < Cache.OPERATIONS_PER_SLOT * size; i++) {
      int slot = Workloads.draw(random, size);
      int length = 1 + Workloads.draw(random, Cache.LONGEST_LIST);
      links += length - lengths[slot];
      lengths[slot] = (byte) length;
      most = Math.max(most, links);
    }
    return most;
  }
}
