package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** Objects and their totals, kept as a bit for each word of the heap. It uses no mark bitmap. */
final class ObjectSet {
  private long[] bits = new long[1];
  private long count;
  private long bytes;

  /** What the roots lead to, by a plain traversal whose stack comes from {@code chunks}. */
  static ObjectSet reachableFrom(long[] roots, ChunkSource chunks) {
    ObjectSet reached = new ObjectSet();
    WordStack pending = new WordStack(chunks);
    LongConsumer reach =
        ref -> {
          if (isObject(ref) && reached.add(Refs.address(ref))) {
            pending.push(ref);
          }
        };
    LongConsumer follow = slot -> reach.accept(Memory.load(slot));
    Arrays.stream(roots).forEach(reach);
    while (!pending.isEmpty()) {
      Closures.forEachSlot(pending.pop(), follow);
    }
    return reached;
  }

  /** Whether a slot's word is neither null nor {@link Refs#VACANT}. */
  static boolean isObject(long ref) {
    return ref > Refs.VACANT;
  }

  /** Adds an object whose header and length are written, and returns whether it is new. */
  boolean add(long address) {
    long word = (address - Geometry.HEAP_START) / Memory.WORD_BYTES;
    int index = (int) (word / Long.SIZE);
    long bit = 1L << (word % Long.SIZE);
    if (index >= bits.length) {
      bits = Arrays.copyOf(bits, index + index / 2 + 1);
    }
    if ((bits[index] & bit) != 0) {
      return false;
    }
    bits[index] |= bit;
    count++;
    bytes += Closures.sizeBytes(address, Memory.load(address));
    return true;
  }

  /** Shows each address, lowest first. */
  void forEach(LongConsumer action) {
    for (int index = 0; index < bits.length; index++) {
      for (long rest = bits[index]; rest != 0; rest &= rest - 1) {
        long word = (long) index * Long.SIZE + Long.numberOfTrailingZeros(rest);
        action.accept(Geometry.HEAP_START + word * Memory.WORD_BYTES);
      }
    }
  }

  long count() {
    return count;
  }

  long bytes() {
    return bytes;
  }
}
