package dev.gharial.runtime.inspect;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.runtime.weak.WeakTable;
import dev.gharial.runtime.weak.Weaks;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** The live weak pointers, by key. The collectors' own index would write to them. */
final class KeyIndex {
  private static final int END = -1;

  private final long[] weaks;
  private final int[] buckets;
  private final int[] next;

  KeyIndex(WeakTable table) {
    LongStream.Builder alive = LongStream.builder();
    table.forEachUnsettled(alive);
    weaks = alive.build().filter(table::isAlive).toArray();
    buckets = new int[weaks.length + 1];
    next = new int[weaks.length];
    Arrays.fill(buckets, END);
    for (int i = 0; i < weaks.length; i++) {
      int bucket = bucket(holderOf(weaks[i]));
      next[i] = buckets[bucket];
      buckets[bucket] = i;
    }
  }

  /** The object whose life decides a weak pointer's: its key, or the region that holds that. */
  private static long holderOf(long weak) {
    long key = Refs.address(Weaks.get(weak, Weaks.KEY));
    long region = SnapshotCursors.regionOf(key);
    return region != 0 ? region : key;
  }

  private int bucket(long address) {
    return (int)
        ((address * 0x9e37_79b9_7f4a_7c15L >>> Integer.SIZE) * buckets.length >>> Integer.SIZE);
  }

  void forEachOf(long address, LongConsumer action) {
    for (int i = buckets[bucket(address)]; i != END; i = next[i]) {
      if (holderOf(weaks[i]) == address) {
        action.accept(weaks[i]);
      }
    }
  }
}
