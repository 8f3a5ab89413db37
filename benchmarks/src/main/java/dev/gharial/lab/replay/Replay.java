package dev.gharial.lab.replay;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.Handle;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a graph alive, and replaces one random piece of it in each operation. The size is the
 * number of operations. The caller does {@link #load}, {@link #setUp}, {@link #run} on each mutator
 * and {@link #finish}, in that order, and measures only the runs.
 *
 * <p>A piece is 32 objects that are neighbours in depth-first order. Each is copied, and every
 * pointer to it is turned into one to the copy, so the live data stays the same size. An object
 * stays in place if it is large, or if more than 8 pointers lead to it. Thunks, functions and
 * variables become constructors, so that no short cut changes the graph; frozen arrays are mutable,
 * and pinned ones may move. At the end, every object and pointer is checked against the graph.
 *
 * <p>Times, pauses and counts cover the operations alone. The peaks of memory include building the
 * graph, and the runtime's own reports include everything. The {@link Blueprint} takes about 35
 * bytes of Java heap for each object, which resident memory includes, so compare the peak heap. The
 * checksum depends on the graph, the size and the seed, and on no flag; {@code javac} and {@code
 * ghc} differ a little each time that they are made.
 */
public final class Replay extends Workload {
  /** The size of a graph that is generated, which is about that of a compiler's heap. */
  public static final int GENERATED_OBJECTS = 1 << 21;

  private final String nameOrFile;
  private final Queue<Handle> waiting = new ConcurrentLinkedQueue<>();
  private final Queue<Handle> finished = new ConcurrentLinkedQueue<>();
  private @Nullable Blueprint blueprint;
  private @Nullable Double ghcCollectionMs;

  /**
   * What is found after the runs.
   *
   * @param checksum of every object that is left
   * @param fullCollectionMs of one copy of the graph, with nothing else in the heap
   * @param ghcCollectionMs null unless the graph was captured from GHC
   */
  public record Ending(
      long checksum, long objects, double fullCollectionMs, @Nullable Double ghcCollectionMs) {}

  /** Loads nothing yet. */
  public Replay(String nameOrFile) {
    super(Graphs.label(nameOrFile), /* defaultSize= */ 300_000, Integer.MAX_VALUE);
    this.nameOrFile = nameOrFile;
  }

  /** Reads or generates the graph, keeps its blueprint, and gives its memory back. */
  public void load(int generatedObjects, Consumer<String> progress) {
    try (Graph graph = Graphs.load(nameOrFile, generatedObjects, progress)) {
      graph.peerCollectionNanos().ifPresent(nanos -> ghcCollectionMs = nanos / 1e6);
      blueprint = new Blueprint(graph);
    }
  }

  /** Builds a copy of the graph for each mutator. */
  public void setUp(Heap heap, int mutators) {
    try (Mutator mutator = heap.attach()) {
      for (int i = 0; i < mutators; i++) {
        waiting.add(mutator.newHandle(Replica.build(blueprint(), mutator)));
      }
    }
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    Handle handle = waiting.remove();
    Replica replica = new Replica(blueprint(), mutator, mutator.get(handle));
    int end = blueprint().forms.length;
    SplittableRandom random = new SplittableRandom(seed);
    long checksum = 0;
    for (int i = 0; i < size; i++) {
      // A piece may overhang either end, so that every object is as likely to be in it.
      int first = random.nextInt(2 - Replica.PIECE, end);
      checksum =
          replica.replace(Math.max(1, first), Math.min(end, first + Replica.PIECE), checksum);
      afterOperation.run();
    }
    // The table goes, and the array of roots stays.
    mutator.set(handle, mutator.getElement(mutator.pop(), 0));
    finished.add(handle);
    return checksum;
  }

  /**
   * Checks each copy after a full collection, and times one more collection of the last.
   *
   * @throws IllegalStateException if a copy is not the graph any more
   */
  public Ending finish(Heap heap) {
    try (Mutator mutator = heap.attach()) {
      Handle last = finished.remove();
      mutator.collect();
      for (Handle other = finished.poll(); other != null; other = finished.poll()) {
        Replica.verify(blueprint(), mutator, mutator.get(other));
        mutator.free(other);
        mutator.collect();
      }
      long start = System.nanoTime();
      mutator.collect();
      double ms = (System.nanoTime() - start) / 1e6;
      long checksum = Replica.verify(blueprint(), mutator, mutator.get(last));
      mutator.free(last);
      return new Ending(checksum, blueprint().forms.length - 1, ms, ghcCollectionMs);
    }
  }

  private Blueprint blueprint() {
    return Objects.requireNonNull(blueprint, "the graph has not been loaded");
  }
}
