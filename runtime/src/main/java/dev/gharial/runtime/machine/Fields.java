package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.WriteBarrier;

/** One worker's access to the fields of the machine's mutable objects. */
final class Fields {
  private final WriteBarrier barrier;

  Fields(WriteBarrier barrier) {
    this.barrier = barrier;
  }

  static long get(long object, int field) {
    // Pairs with the write barrier's release.
    return Memory.loadAcquire(Refs.field(object, field));
  }

  static void setWord(long object, int field, long word) {
    Memory.store(Refs.field(object, field), word);
  }

  /** Writes a pointer, under both barriers. */
  void set(long object, int field, long ref) {
    barrier.write(Refs.address(object), Refs.field(object, field), WriteBarrier.NO_CARD, ref);
  }

  /** Reads a pointer and clears it. */
  long take(long object, int field) {
    long ref = get(object, field);
    if (ref != Refs.NULL) {
      set(object, field, Refs.NULL);
    }
    return ref;
  }
}
