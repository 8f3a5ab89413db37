package dev.gharial.runtime.compact;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.objects.StaticArea;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * The objects that a reference leads to, numbered from 0 in the order found. It is valid only while
 * none of them moves.
 */
final class ObjectGraph {
  /** The most objects in one graph. */
  static final int MAX_OBJECTS = 1 << 28;

  static final int ABSENT = -1;

  private static final long SPREAD = 0x9e37_79b9_7f4a_7c15L;

  private final long excludedRegion;
  private long[] refs = new long[16];
  private int count;
  private long bytes;

  /** An open-addressed table of one more than each number. */
  private int[] table = new int[32];

  /**
   * Walks from {@code root}, stopping at null and at the objects of {@code excludedRegion}.
   *
   * @throws IllegalArgumentException if it meets an object that a region cannot hold
   */
  ObjectGraph(long root, long excludedRegion) {
    this.excludedRegion = excludedRegion;
    add(root);
    for (int next = 0; next < count; next++) {
      Closures.forEachSlot(refs[next], slot -> add(referent(slot)));
    }
  }

  /** What a slot refers to, past any evaluated thunk of a lazy program. */
  static long referent(long slot) {
    long ref = Memory.load(slot);
    return ref != Refs.NULL && StaticArea.isEmbeddersCaf(ref) ? ref : Thunks.resolve(ref);
  }

  static long sizeOf(long ref) {
    return Closures.neededBytes(Refs.address(ref));
  }

  private void add(long ref) {
    if (ref == Refs.NULL
        || (excludedRegion != 0 && SnapshotCursors.regionOf(ref) == excludedRegion)
        || numberOf(ref) != ABSENT) {
      return;
    }
    requireCompactable(Header.type(Memory.load(Refs.address(ref))));
    if (count == refs.length) {
      grow();
    }
    refs[count++] = ref;
    table[place(ref)] = count;
    bytes += sizeOf(ref);
  }

  private static void requireCompactable(ClosureType type) {
    String refusal =
        switch (type) {
          case CONSTRUCTOR,
              SMALL_BITMAP_CONSTRUCTOR,
              LARGE_BITMAP_CONSTRUCTOR,
              BYTES,
              FROZEN_ARRAY,
              FROZEN_SMALL_ARRAY ->
              "";
          case VARIABLE -> "a variable, which is mutable";
          case ARRAY, SMALL_ARRAY -> "a mutable array: freeze it first";
          case PINNED_BYTES -> "a pinned array, which cannot be copied";
          case CAF -> "a CAF, which has code like a function";
          case FUNCTION, PAP -> "a function";
          case THUNK, SELECTOR, AP, AP_STACK, BLACKHOLE -> "an unevaluated thunk";
          default -> "an object of type " + type + ", whose identity matters";
        };
    if (!refusal.isEmpty()) {
      throw new IllegalArgumentException("a compact region cannot hold " + refusal);
    }
  }

  private void grow() {
    if (count == MAX_OBJECTS) {
      throw new IllegalArgumentException(
          "at most " + MAX_OBJECTS + " objects can be compacted at once");
    }
    refs = Arrays.copyOf(refs, 2 * count);
    table = new int[4 * count];
    for (int number = 0; number < count; number++) {
      table[place(refs[number])] = number + 1;
    }
  }

  private int place(long ref) {
    int mask = table.length - 1;
    int at = (int) (ref * SPREAD >>> Integer.SIZE) & mask;
    while (table[at] != 0 && refs[table[at] - 1] != ref) {
      at = at + 1 & mask;
    }
    return at;
  }

  int numberOf(long ref) {
    return table[place(ref)] - 1;
  }

  int count() {
    return count;
  }

  long ref(int number) {
    return refs[number];
  }

  /** The size of one copy of each object. */
  long bytes() {
    return bytes;
  }

  /**
   * The size of a copy of each object for each path to it, up to a little over {@link
   * Memory#BYTES}.
   *
   * @throws IllegalArgumentException if there is a cycle
   */
  long unsharedBytes() {
    int[] referrers = new int[count];
    for (int number = 0; number < count; number++) {
      forEachChild(number, child -> referrers[child]++);
    }
    long[] paths = new long[count];
    ArrayDeque<Integer> ready = new ArrayDeque<>();
    if (count > 0 && referrers[0] == 0) {
      paths[0] = 1;
      ready.add(0);
    }
    double total = 0;
    for (int done = 0; done < count; done++) {
      if (ready.isEmpty()) {
        throw new IllegalArgumentException(
            "the objects form a cycle, so they must be added with sharing");
      }
      int number = ready.pop();
      total += (double) paths[number] * sizeOf(refs[number]);
      forEachChild(
          number,
          child -> {
            paths[child] = Math.min(paths[child] + paths[number], Memory.BYTES);
            if (--referrers[child] == 0) {
              ready.push(child);
            }
          });
    }
    return (long) Math.min(total, 2.0 * Memory.BYTES);
  }

  private void forEachChild(int number, IntConsumer action) {
    Closures.forEachSlot(
        refs[number],
        slot -> {
          int child = numberOf(referent(slot));
          if (child != ABSENT) {
            action.accept(child);
          }
        });
  }
}
