package dev.gharial.runtime.objects;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.WriteBarrier;
import java.util.Objects;

/** Reads and writes pointer arrays for one mutator. Every index is checked. */
public record ArrayAccess(WriteBarrier barrier) {
  private static long slot(long array, int index) {
    return PointerArrays.slot(array, Objects.checkIndex(index, PointerArrays.length(array)));
  }

  public static long get(long array, int index) {
    // Pairs with the write barrier's release.
    return Memory.loadAcquire(slot(array, index));
  }

  public void set(long array, int index, long value) {
    barrier.write(array, slot(array, index), isCarded(array) ? index : WriteBarrier.NO_CARD, value);
  }

  public long compareAndExchange(long array, int index, long expected, long value) {
    int card = isCarded(array) ? index : WriteBarrier.NO_CARD;
    return barrier.compareAndExchange(array, slot(array, index), card, expected, value);
  }

  /** Whether a mutable array has cards. Anything but a mutable array is refused. */
  private static boolean isCarded(long array) {
    long header = Memory.load(array);
    boolean carded = Header.is(header, ClosureType.ARRAY);
    if (!carded && !Header.is(header, ClosureType.SMALL_ARRAY)) {
      throw notMutable(header);
    }
    return carded;
  }

  private static IllegalArgumentException notMutable(long header) {
    return new IllegalArgumentException(
        "expected a mutable array, not a " + InfoTables.name(Header.info(header)));
  }

  /** Copies elements as if through a buffer, so the ranges may overlap. */
  public void copy(long source, int from, long target, int to, int count) {
    Objects.checkFromIndexSize(from, count, PointerArrays.length(source));
    Objects.checkFromIndexSize(to, count, PointerArrays.length(target));
    boolean carded = isCarded(target);
    boolean backwards = source == target && from < to;
    for (int done = 0; done < count; done++) {
      int i = backwards ? count - 1 - done : done;
      barrier.write(
          target,
          PointerArrays.slot(target, (long) to + i),
          carded ? to + i : WriteBarrier.NO_CARD,
          Memory.load(PointerArrays.slot(source, (long) from + i)));
    }
  }

  /** Drops the end of an array. To the snapshot barrier that is overwriting it. */
  public void shrink(long array, int length) {
    isCarded(array);
    int before = PointerArrays.length(array);
    Objects.checkFromToIndex(0, length, before);
    barrier.beforeDropping(PointerArrays.slot(array, length), PointerArrays.slot(array, before));
    PointerArrays.setLength(array, length);
  }

  public static boolean isFrozen(long array) {
    long header = Memory.load(array);
    return Header.is(header, ClosureType.FROZEN_ARRAY)
        || Header.is(header, ClosureType.FROZEN_SMALL_ARRAY);
  }

  /** Changes the array's type in place. It stays in the remembered set if it was there. */
  public static void setFrozen(long array, boolean frozen) {
    long header = Memory.load(array);
    if ((header & Header.FIXED) != 0) {
      if (!frozen) {
        throw new IllegalArgumentException("an array in a compact region cannot be thawed");
      }
      return;
    }
    Memory.store(array, PointerArrays.withFrozen(header, frozen) | header & Header.DIRTY);
  }
}
