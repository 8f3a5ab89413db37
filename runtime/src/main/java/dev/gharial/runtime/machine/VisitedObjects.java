package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.objects.ArrayAccess;

/**
 * A set of objects that lasts across collections: an array that is hashed by address, in the
 * variable that is a primitive's first argument. Any other content stands for the empty set.
 *
 * <p>An object that moves is in the wrong place, and so drops out. Visiting it again costs about as
 * much as moving it did, so the set needs no help from the collector.
 */
final class VisitedObjects {
  /** How far from its home an object may lie. */
  private static final int PROBES = 32;

  private static final int FIRST_LENGTH = 4 * PROBES;

  private final Call call;
  private final ArrayAccess arrays;

  /** What a free element holds. It is static. */
  private final long free;

  VisitedObjects(Call call) {
    call.argument(0, ClosureType.VARIABLE, "a variable");
    this.call = call;
    arrays = new ArrayAccess(call.capability.barrier);
    free = call.unit();
  }

  private long table() {
    return Fields.get(call.argument(0), 0);
  }

  private static int lengthOf(long table) {
    return Values.typeOf(table) == ClosureType.ARRAY ? PointerArrays.length(table) : 0;
  }

  boolean contains(long ref) {
    long table = table();
    int length = lengthOf(table);
    for (int probe = 0; length > 0 && probe < PROBES; probe++) {
      long held = ArrayAccess.get(table, (Hashing.home(ref, length) + probe) % length);
      if (held == ref || held == free) {
        return held == ref;
      }
    }
    return false;
  }

  /** Pops the root stack down to this size, and adds what it held. Objects may move. */
  void addRootsFrom(int base) {
    RootStack roots = call.capability.roots;
    while (roots.size() > base) {
      if (tryAdd(table(), roots.get(roots.size() - 1))) {
        roots.pop();
      } else {
        grow(roots.size() - base);
      }
    }
  }

  /** Takes the first element that is free, or whose object has moved. */
  private boolean tryAdd(long table, long ref) {
    int length = lengthOf(table);
    for (int probe = 0; length > 0 && probe < PROBES; probe++) {
      int at = (Hashing.home(ref, length) + probe) % length;
      long held = ArrayAccess.get(table, at);
      if (held == free
          || held == ref
          || Math.floorMod(at - Hashing.home(held, length), length) >= PROBES) {
        arrays.set(table, at, ref);
        return true;
      }
    }
    return false;
  }

  private void grow(int waiting) {
    long wanted = Math.max(FIRST_LENGTH, 2L * (lengthOf(table()) + waiting));
    long larger =
        call.worker.allocation.array(PointerArrays.ARRAY, Math.clamp(wanted, 0, 1 << 30), free);
    long table = table();
    for (int at = 0; at < lengthOf(table); at++) {
      long held = ArrayAccess.get(table, at);
      if (held != free) {
        tryAdd(larger, held);
      }
    }
    call.worker.fields.set(call.argument(0), 0, larger);
  }
}
