package dev.gharial.runtime;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.mutator.Capabilities;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.plan.Plans;
import dev.gharial.runtime.stepping.Cycles;
import java.util.ArrayList;
import java.util.List;

/** A small heap with the calling thread attached, and what tests ask of its insides. */
final class HeapFixture implements AutoCloseable {
  static final Shape BOX = Shape.of("Box", 0, 1);
  static final Shape LINK = Shape.of("Link", 1, 1);
  static final int LINK_BYTES = 24;

  final Heap heap;
  final Mutator mutator;
  final Cycles cycles;

  /** Opens a heap with flags that are separated by spaces. */
  HeapFixture(String flags) {
    heap = Heap.open(("--warm-up=off --prefault=off -A256k " + flags).split(" +"));
    mutator = heap.attach();
    cycles = new Cycles(mutator);
  }

  /** A heap whose cycles move only when {@link #cycles} says so. */
  static HeapFixture stepped(String flags) {
    return new HeapFixture("--collector-thread=off " + flags);
  }

  long box(long value) {
    return mutator.construct(BOX, value);
  }

  long unbox(long box) {
    return mutator.getWord(box, 0);
  }

  /** A list of the numbers from {@code length} down to 1. */
  long list(int length) {
    long list = Mutator.NULL;
    for (int i = 1; i <= length; i++) {
      list = mutator.construct(LINK, list, i);
    }
    return list;
  }

  /** The length of a {@link #list}, whose every link is checked. */
  int lengthOf(long list) {
    long length = mutator.getWord(list, 1);
    long link = list;
    for (long i = length; i > 0; i--) {
      if (mutator.getWord(link, 1) != i) {
        throw new AssertionError("link " + i + " holds " + mutator.getWord(link, 1));
      }
      link = mutator.getPointer(link, 0);
    }
    return (int) length;
  }

  /** The generation of an object; -1 in the nursery. */
  int generationOf(long ref) {
    return Spaces.level(ref) - Spaces.AGED;
  }

  boolean isMarked(long ref) {
    return Plans.collectorOf(heap.storage).isMarked(Refs.address(ref));
  }

  Capability capability() {
    return heap.storage.attachments.ofCurrentThread();
  }

  List<Long> remembered() {
    List<Long> entries = new ArrayList<>();
    Capabilities.forEachRemembered(capability(), entries::add);
    return entries;
  }

  Statistics statistics() {
    return heap.statistics();
  }

  long liveBytesAfterCollecting() {
    mutator.collect();
    return statistics().liveBytes();
  }

  @Override
  public void close() {
    mutator.close();
    heap.close();
  }
}
