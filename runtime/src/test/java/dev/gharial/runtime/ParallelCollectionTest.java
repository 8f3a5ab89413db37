package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.plan.Plans;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A collection never waits for a helper that the system has not scheduled, so the tests of sharing
 * collect until one has taken part, and check the heap every time.
 */
class ParallelCollectionTest {
  private static final Shape NODE = Shape.of("Node", 2, 1);
  private static final int NODES = 60_000;
  private static final long SEED = 11;

  /** Leaves as root 0 an array of nodes that refer to each other, so that workers race for them. */
  private static void buildGraph(Mutator mutator) {
    mutator.popTo(0);
    mutator.push(mutator.newArray(NODES, Mutator.NULL));
    for (int i = 0; i < NODES; i++) {
      long node = mutator.construct(NODE, Mutator.NULL, Mutator.NULL, i);
      mutator.setElement(mutator.getRoot(0), i, node);
    }
    long nodes = mutator.getRoot(0);
    SplittableRandom random = new SplittableRandom(SEED);
    for (int i = 0; i < 2 * NODES; i++) {
      mutator.setPointer(
          mutator.getElement(nodes, i / 2),
          i % 2,
          mutator.getElement(nodes, random.nextInt(NODES)));
    }
  }

  private static void requireGraph(Mutator mutator) {
    long nodes = mutator.getRoot(0);
    SplittableRandom random = new SplittableRandom(SEED);
    for (int i = 0; i < 2 * NODES; i++) {
      long node = mutator.getElement(nodes, i / 2);
      if (mutator.getWord(node, 2) != i / 2
          || mutator.getPointer(node, i % 2) != mutator.getElement(nodes, random.nextInt(NODES))) {
        throw new AssertionError("node " + i / 2 + " has changed");
      }
    }
  }

  private record Outcome(long liveBytes, long sweptBytes) {}

  private static Outcome withOneWorker(String flags) {
    try (HeapFixture fixture = new HeapFixture(flags + " -qn1 --mark-threads=1")) {
      buildGraph(fixture.mutator);
      return new Outcome(
          fixture.liveBytesAfterCollecting(), Plans.sweptBytes(fixture.heap.storage));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc -qn2", "--copying-gc -G1 -qn4", "--nonmoving-gc -qn3"})
  void severalCopiersLeaveTheSameHeapAsOne(String flags) {
    long expected = withOneWorker(flags).liveBytes();
    try (HeapFixture fixture = new HeapFixture("-N4 -A4m -DS " + flags)) {
      do {
        buildGraph(fixture.mutator);
        assertThat(fixture.liveBytesAfterCollecting()).isEqualTo(expected);
        requireGraph(fixture.mutator);
      } while (Plans.thatCopied(fixture.heap.storage) < 2);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--bitmap=byte --mark-threads=2",
        "--bitmap=atomic --mark-threads=2",
        "--bitmap=byte --mark-threads=4 --mark-enqueue=node",
        "--bitmap=atomic --mark-threads=4 --mark-loop=batch"
      })
  void severalMarkersLeaveTheSameHeapAsOne(String flags) throws Exception {
    Outcome single = withOneWorker(flags);
    long expected = single.liveBytes();
    // Markers that race on a byte may each count the object, but the sweep counts it once.
    long mostCounted = flags.contains("byte") ? 2 * expected : expected;
    try (HeapFixture fixture = new HeapFixture(flags)) {
      buildGraph(fixture.mutator);
      do {
        assertThat(fixture.liveBytesAfterCollecting()).isBetween(expected, mostCounted);
        assertThat(Plans.collectorOf(fixture.heap.storage).liveBytes())
            .isEqualTo(single.sweptBytes());
        requireGraph(fixture.mutator);
      } while (Plans.thatMarked(fixture.heap.storage) < 2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc -qg", "--copying-gc -qn1", "--nonmoving-gc -qg1"})
  void copyingStaysOnOneThreadWhenTheFlagsSaySo(String flags) {
    try (HeapFixture fixture = new HeapFixture("-N2 -qn2 " + flags)) {
      buildGraph(fixture.mutator);
      fixture.mutator.collect();
      assertThat(Plans.thatCopied(fixture.heap.storage)).isOne();
    }
  }

  @Test
  void closingEndsTheCopierMarkerAndFinalizerThreads() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<Thread> started;
    try (HeapFixture fixture = new HeapFixture("-N3 -qn3 --mark-threads=2")) {
      CountDownLatch finalized = new CountDownLatch(1);
      buildGraph(fixture.mutator);
      long key = fixture.box(1);
      fixture
          .mutator
          .weakPointers()
          .create(key, key, (mutator, environment) -> finalized.countDown(), Mutator.NULL);
      fixture.mutator.collect();
      fixture.mutator.stepOut();
      finalized.await();
      started =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> !before.contains(thread) && thread.getName().startsWith("gharial-"))
              .toList();
    }
    assertThat(started)
        .extracting(Thread::getName)
        .containsExactlyInAnyOrder(
            "gharial-collector",
            "gharial-copier-1",
            "gharial-copier-2",
            "gharial-marker-1",
            "gharial-pager",
            "gharial-finalizer");
    assertThat(started).noneMatch(Thread::isAlive);
  }
}
