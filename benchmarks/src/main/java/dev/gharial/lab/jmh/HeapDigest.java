package dev.gharial.lab.jmh;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * Sums up what a program could tell about a heap: its objects' words, and how they are linked and
 * shared. It does not depend on where they are, or on which short cuts a collector has taken, since
 * it takes them all. That changes the heap.
 */
final class HeapDigest {
  private final ShortCuts shortCuts = new ShortCuts(true, ref -> true, ref -> true);
  private final boolean condemned;

  /** For each granule, 0 or a number that follows from the order in which objects were reached. */
  private byte[] numbers = {};

  private final Deque<Long> pending = new ArrayDeque<>();
  private long reached;
  private long digest;
  private boolean changed;

  private HeapDigest(boolean condemned) {
    this.condemned = condemned;
  }

  /**
   * Takes the digest of what adjacent root slots lead to.
   *
   * @param condemned whether every object must be in from-space, or none may be
   */
  static long of(long roots, int count, boolean condemned) {
    HeapDigest walk;
    // Short cuts go only so deep, so taking some may open others.
    do {
      walk = new HeapDigest(condemned);
      for (int i = 0; i < count; i++) {
        walk.follow(roots + (long) i * WORD_BYTES);
      }
      while (!walk.pending.isEmpty()) {
        walk.scan(walk.pending.pop());
      }
    } while (walk.changed);
    return walk.digest;
  }

  /** Adds every word, and takes the pointers out again, for which {@link #follow} stands in. */
  private void scan(long object) {
    long header = Memory.load(object);
    long bytes = Closures.sizeBytes(object, header);
    long[] sum = {0};
    for (long offset = 0; offset < bytes; offset += WORD_BYTES) {
      sum[0] += Agreement.mix(offset, Memory.load(object + offset));
    }
    Closures.forEachSlot(
        object,
        slot -> {
          sum[0] -= Agreement.mix(slot - object, Memory.load(slot));
          follow(slot);
        });
    digest = Agreement.mix(digest, sum[0]);
  }

  /**
   * Whether what {@link ShortCuts} has stopped at leads into a cycle. All such objects are alike,
   * since a collector may leave any of them in the place of another.
   */
  private boolean isEndless(long ref) {
    long header = Memory.load(Refs.address(ref));
    if (!Header.is(header, ClosureType.SELECTOR)) {
      return Header.is(header, ClosureType.INDIRECTION);
    }
    long selectee = shortCuts.follow(Memory.load(Refs.field(ref, Thunks.SELECTEE)));
    return Memory.load(Thunks.indirecteeSlot(ref)) != Refs.NULL
        || Thunks.select(Memory.load(Refs.field(ref, Thunks.SELECTION)), selectee) != Refs.NULL;
  }

  private void follow(long slot) {
    long held = Memory.load(slot);
    if (held == Refs.NULL) {
      digest = Agreement.mix(digest, 1);
      return;
    }
    if (Spaces.of(held) < 0 != condemned) {
      throw new IllegalStateException("a reference leads to the wrong space");
    }
    long ref = shortCuts.follow(held);
    if (isEndless(ref)) {
      digest = Agreement.mix(digest, 2);
      return;
    }
    changed |= ref != held;
    Memory.store(slot, ref);
    int granule = Math.toIntExact((ref - Geometry.HEAP_START) >>> Geometry.GRANULE_SHIFT);
    if (granule >= numbers.length) {
      numbers = Arrays.copyOf(numbers, granule + granule / 4 + 1);
    }
    if (numbers[granule] == 0) {
      numbers[granule] = (byte) (1 + reached++ % 255);
      pending.push(Refs.address(ref));
    }
    digest = Agreement.mix(Agreement.mix(digest, Refs.tag(ref)), numbers[granule]);
  }
}
