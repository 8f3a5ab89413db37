package dev.gharial.kernels.evacuate;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.races.Cells;
import dev.gharial.races.Pool;
import dev.gharial.runtime.mutator.MutatorParts;
import dev.gharial.runtime.wiring.Storage;

/** Two copying workers, each with a to-space of its own, and a nursery that they both collect. */
final class Copying {
  private static final Pool<Copying> POOL = new Pool<>(Copying::new);
  private static final Storage HEAP = MutatorParts.unopened();
  private static final int PAIR_BYTES = 3 * Memory.WORD_BYTES;

  final Cells nursery = new Cells(Spaces.NURSERY_SPACE);

  /** Objects that are not being collected. */
  final Cells aged = new Cells(Spaces.ofLevel(Spaces.AGED));

  final Worker first = new Worker();
  final Worker second = new Worker();

  /** Its to-space has room from the start, and nothing is promoted or large. */
  static final class Worker {
    final Evacuator evacuator = new Evacuator(HEAP.generations, Cells.OLD, Cells.BLOCKS);
    private final Scavenger scavenger =
        CopyLoop.WAVES.newScavenger(evacuator, new RememberedSet(Cells.BLOCKS), true);
    private final long toSpace = new Cells(Spaces.ofLevel(Spaces.AGED)).cell();

    void begin() {
      evacuator.setParallel(true);
      Memory.fillWords(toSpace, 2 * PAIR_BYTES, 0);
      evacuator.allocator(Spaces.AGED).setRange(toSpace, toSpace + Geometry.SEGMENT_BYTES);
    }

    /** Scavenges the first field of a holder, and all that it leads to. */
    void scavenge(long holder) {
      scavenger.addSlot(Refs.address(holder), Refs.field(holder, 0));
      scavenger.drain(Scavenger.DRAIN_BUDGET);
    }

    long takeCopiedPairs() {
      return evacuator.takeCopiedBytes() / PAIR_BYTES;
    }
  }

  static Copying take() {
    Copying copying = POOL.take();
    copying.nursery.clear();
    copying.aged.clear();
    copying.first.begin();
    copying.second.begin();
    return copying;
  }

  /** Whether a reference is to a whole copy of a pair with this second field. */
  static boolean isCopy(long ref, long secondField) {
    return Spaces.of(ref) == Spaces.ofLevel(Spaces.AGED)
        && Refs.tag(ref) == Closures.tag(Cells.PAIR)
        && Memory.load(Refs.address(ref)) == Cells.PAIR
        && Cells.field(ref, 1) == secondField;
  }

  void give() {
    POOL.give(this);
  }
}
