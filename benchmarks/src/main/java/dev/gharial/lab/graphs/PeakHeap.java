package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.wiring.Storage;
import dev.gharial.runtime.wiring.Wired;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Watches a program, and keeps a copy of the largest live heap that it sees in a pause.
 *
 * <p>Tracing after every collection would be far too slow. So it traces when enough has been
 * promoted that the live data could be a quarter above the copy, and else at long intervals.
 *
 * <p>The copy therefore has about four fifths of the peak or more. Static objects count as ordinary
 * ones, each stack chunk becomes an array of its pointers, and what only a weak pointer keeps alive
 * is left out.
 */
final class PeakHeap implements Observer {
  /** All that survives is old at once, and no thread makes one run differ from the next. */
  private static final String[] FLAGS = {
    "--nonmoving-gc",
    "-A256k",
    "--aging=off",
    "--compaction=off",
    "--collector-thread=off",
    "--warm-up=off"
  };

  /** The longest interval, in allocation, as a multiple of the largest live data. */
  private static final int PATIENCE = 16;

  private final Storage storage;
  private @Nullable Graph copy;
  private long largestBytes;
  private long possibleBytes;
  private long occupiedBytes;
  private long allocatedAtTrace;

  private PeakHeap(Storage storage) {
    this.storage = storage;
  }

  /** Runs a program on a new heap. Returns null if no collection found anything alive. */
  static @Nullable Graph of(Consumer<Heap> program) {
    PeakHeap peak = null;
    try (Heap heap = Heap.open(FLAGS)) {
      try (Mutator mutator = heap.attach()) {
        peak = new PeakHeap(((Wired) mutator).storage());
      }
      peak.storage.observers.add(peak);
      program.accept(heap);
    } catch (RuntimeException | Error e) {
      if (peak != null) {
        peak.dropCopy();
      }
      throw e;
    }
    return peak.copy;
  }

  @Override
  public void collected(CollectionRecord collection) {
    possibleBytes += Math.max(collection.copiedBytes, collection.liveBytes - occupiedBytes);
    occupiedBytes = collection.liveBytes;
    if (Math.min(possibleBytes, occupiedBytes) <= largestBytes + largestBytes / 4
        && collection.allocatedBytes - allocatedAtTrace <= PATIENCE * largestBytes) {
      return;
    }
    allocatedAtTrace = collection.allocatedBytes;
    long[] roots = roots();
    ObjectSet live = ObjectSet.reachableFrom(roots, storage.blocks);
    possibleBytes = live.bytes();
    if (live.bytes() > largestBytes) {
      largestBytes = live.bytes();
      dropCopy();
      copy = GraphBuilder.build(builder -> WorkloadHeap.copy(roots, live, builder));
    }
  }

  private long[] roots() {
    LongStream.Builder refs = LongStream.builder();
    SlotVisitor keep =
        (first, end) -> {
          for (long slot = first; slot < end; slot += Memory.WORD_BYTES) {
            refs.add(Memory.load(slot));
          }
        };
    storage.roots.forEachRoot(keep);
    return refs.build().filter(ObjectSet::isObject).toArray();
  }

  private void dropCopy() {
    if (copy != null) {
      copy.close();
      copy = null;
    }
  }
}
