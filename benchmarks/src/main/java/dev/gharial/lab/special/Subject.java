package dev.gharial.lab.special;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.util.List;
import java.util.stream.Stream;

/** A heap under measurement, with the calling thread attached. */
record Subject(Heap heap, Mutator mutator) implements AutoCloseable {
  static Subject open(List<String> flags, String... more) {
    Heap heap = openHeap(Stream.concat(flags.stream(), Stream.of(more)).toList());
    return new Subject(heap, heap.attach());
  }

  /** The heap keeps its memory, or a probe's collections would be followed by page faults. */
  static Heap openHeap(List<String> flags) {
    return Heap.open(
        Stream.concat(Stream.of("-Fd0", "--warm-up=on"), flags.stream()).toArray(String[]::new));
  }

  /** Fails the measurement unless the heap did the work that is being claimed for it. */
  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }

  /** The nanoseconds of one whole major collection, its concurrent part included. */
  long timeMajor() {
    long before = heap.statistics().majorCollections();
    long start = System.nanoTime();
    mutator.collect();
    long nanos = System.nanoTime() - start;
    require(heap.statistics().majorCollections() > before, "no major collection ran");
    return nanos;
  }

  @Override
  public void close() {
    mutator.close();
    heap.close();
  }
}
