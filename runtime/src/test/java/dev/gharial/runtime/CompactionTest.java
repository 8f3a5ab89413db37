package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.HeapFixture.LINK_BYTES;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.CandidateRememberedSet;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Pause;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compaction of the non-moving generation: what moves, what follows it, and when it starts. */
class CompactionTest extends SteppedHeap {
  private static final String ALWAYS = "--compaction=always";
  private static final int SPARSE_LINKS = 320_000;

  /** Finishes a cycle that moves a root's object, having done something in one of its phases. */
  private void moveRoot(int index, Phase phase, Runnable action) {
    m.collect();
    long before = root(index);
    assertThat(Spaces.isCandidate(before)).isTrue();
    f.cycles.start();
    f.cycles.runTo(phase);
    action.run();
    f.cycles.finish();
    assertThat(root(index)).isNotEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-G3 --bitmap=atomic -N2 --mark-threads=2", "--mark-enqueue=node"})
  void rootsHandlesArraysFieldsAndCafsFollowAnObjectThatMoves(String flags) {
    with(
        ALWAYS + " " + flags,
        () -> {
          m.push(f.box(7));
          m.push(m.newArray(5000, root(0)));
          m.shrink(root(1), 2000);
          m.push(m.construct(LINK, root(0), 1));
          Handle handle = m.newHandle(root(0));
          long stable = m.stableReferences().newPointer(root(0));
          int caf = m.push(m.staticObjects().newCaf(NULL));
          m.staticObjects().evaluateCaf(root(caf), root(0));
          moveRoot(0, Phase.MARKING, () -> {});
          assertThat(f.unbox(root(0))).isEqualTo(7);
          assertThat(
                  List.of(
                      m.getElement(root(1), 1999),
                      m.getPointer(root(2), 0),
                      m.get(handle),
                      m.stableReferences().get(stable),
                      m.staticObjects().getCaf(root(caf))))
              .containsOnly(root(0));
        });
  }

  @ParameterizedTest
  @EnumSource(
      value = Phase.class,
      names = {"PREPARING", "SYNCING", "CLEARING", "SWEEPING", "COMPACTING"})
  void pointersMadeAfterTheSnapshotFollowToo(Phase phase) {
    with(
        ALWAYS,
        () -> {
          m.push(f.box(7));
          m.push(m.newArray(5000, NULL));
          moveRoot(
              0,
              phase,
              () -> {
                m.setElement(root(1), 4000, root(0));
                m.push(m.construct(LINK, root(0), 1));
                m.collectMinor();
                m.collectMinor();
                m.push(m.construct(LINK, root(0), 1));
              });
          assertThat(
                  List.of(
                      m.getElement(root(1), 4000),
                      m.getPointer(root(2), 0),
                      m.getPointer(root(3), 0)))
              .containsOnly(root(0));
        });
  }

  @Test
  void slotOfADeadHolderIsNotMendedOnceItsCellHoldsANumber() {
    with(
        ALWAYS + " --eager-promotion=off",
        () -> {
          Shape holder = Shape.of("Holder", 2, 1);
          Shape numbers = Shape.of("Numbers", 0, 3);
          m.push(f.box(7));
          // A pinned segment never leaves, so the cell of a holder made in one is used again.
          m.push(m.foreignMemory().newPinnedBytes(16, 8));
          long made = m.foreignMemory().newPinnedBytes(16, 8);
          Memory.store(made, holder.header);
          Memory.store(Refs.field(made, 0), Refs.NULL);
          m.push(made + holder.tag);
          m.collect();
          long target = root(0);
          long young = f.box(1);
          long dead = m.pop();
          m.setPointer(dead, 0, target);
          m.setPointer(dead, 1, young);
          f.cycles.startMarking();
          m.collectMinor();
          f.cycles.runTo(Phase.COMPACTING);
          long cell = m.foreignMemory().newPinnedBytes(16, 8);
          assertThat(cell).isEqualTo(Refs.address(dead));
          m.push(cell);
          // The holder's first slot is now the array's length; stand a number in for it.
          Memory.store(cell, numbers.header);
          m.setRoot(2, cell + numbers.tag);
          m.setWord(root(2), 0, target);
          f.cycles.finish();
          assertThat(root(0)).isNotEqualTo(target);
          assertThat(m.getWord(root(2), 0)).isEqualTo(target);
        });
  }

  @Test
  void pinnedArrayStaysPutAndSoDoesItsSegment() {
    with(
        ALWAYS,
        () -> {
          m.push(f.box(7));
          long pinned = m.foreignMemory().newPinnedBytes(100, 8);
          m.push(pinned);
          moveRoot(0, Phase.MARKING, () -> {});
          assertThat(root(1)).isEqualTo(pinned);
        });
  }

  @Test
  void weakPointersAndStableNamesFollowTheirObjects() {
    with(
        ALWAYS,
        () -> {
          List<Long> finalized = new CopyOnWriteArrayList<>();
          m.push(f.box(7));
          long value = f.list(3);
          m.push(m.weakPointers().create(root(0), value));
          long environment = f.list(5);
          m.weakPointers()
              .create(
                  root(0),
                  root(0),
                  (own, held) -> finalized.add(own.getWord(held, 1)),
                  environment);
          m.push(m.stableReferences().nameOf(root(0)));
          long number = m.stableReferences().numberOf(root(2));
          for (int round = 0; round < 3; round++) {
            moveRoot(0, Phase.MARKING, () -> {});
            assertThat(f.lengthOf(m.weakPointers().get(root(1)))).isEqualTo(3);
            assertThat(m.stableReferences().nameOf(root(0))).isEqualTo(root(2));
            assertThat(m.stableReferences().numberOf(root(2))).isEqualTo(number);
          }
          assertThat(finalized).isEmpty();
          m.setRoot(0, NULL);
          m.collect();
          m.weakPointers().awaitFinalizers();
          assertThat(m.weakPointers().get(root(1))).isEqualTo(NULL);
          assertThat(finalized).containsExactly(5L);
        });
  }

  @Test
  void objectWithTooManyReferencesToMendInOnePauseStays() {
    with(
        ALWAYS + " -A4m",
        () -> {
          m.push(f.box(7));
          m.push(f.list(1));
          m.push(m.newArray(CandidateRememberedSet.MOST_PER_SEGMENT + 1, root(0)));
          for (int i = 0; i < 3000; i++) {
            m.push(m.weakPointers().create(root(0), root(1)));
          }
          m.collect();
          long popular = root(0);
          m.collect();
          assertThat(root(0)).isEqualTo(popular);
          assertThat(m.getElement(root(2), CandidateRememberedSet.MOST_PER_SEGMENT))
              .isEqualTo(popular);
          for (int i = 0; i < 3000; i++) {
            assertThat(m.weakPointers().get(root(3 + i))).isEqualTo(root(1));
          }
        });
  }

  /** Leaves root 0 a list of 1 in 32 of the links that filled many segments. */
  private static void fragment(HeapFixture f) {
    Mutator m = f.mutator;
    m.push(f.list(SPARSE_LINKS));
    m.collect();
    thinOut(m, SPARSE_LINKS);
  }

  private static void thinOut(Mutator m, int links) {
    long number = links / 32;
    for (long kept = m.getRoot(0); kept != NULL; kept = m.getPointer(kept, 0)) {
      long next = kept;
      for (int i = 0; i < 32; i++) {
        next = m.getPointer(next, 0);
      }
      m.setPointer(kept, 0, next);
      m.setWord(kept, 1, number--);
    }
  }

  private static long usedBytes(HeapFixture f) {
    return f.heap.storage.blocks.usedBytes();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "off"})
  void collectCompactsInManySmallSteps(String policy) {
    try (HeapFixture heap = HeapFixture.stepped("--pause-target=100us --compaction=" + policy)) {
      fragment(heap);
      List<Long> steps = new ArrayList<>();
      heap.heap.storage.observers.add(
          new Observer() {
            @Override
            public void collected(CollectionRecord collection) {
              if (collection.kind == Pause.COMPACT) {
                steps.add(collection.copiedBytes);
              }
            }
          });
      long live = heap.liveBytesAfterCollecting();
      assertThat(live).isEqualTo(SPARSE_LINKS / 32 * LINK_BYTES);
      assertThat(heap.lengthOf(heap.mutator.getRoot(0))).isEqualTo(SPARSE_LINKS / 32);
      if (policy.equals("off")) {
        assertThat(usedBytes(heap)).isGreaterThan(32 * live);
      } else {
        assertThat(usedBytes(heap)).isLessThan(live + (1 << 20));
        assertThat(steps).allMatch(bytes -> bytes < live / 4);
      }
      assertThat(steps.isEmpty()).isEqualTo(policy.equals("off"));
    }
  }

  @Test
  void routineCyclesCompactOnlyHolesThatPromotionHasLeftAlone() {
    for (boolean refills : List.of(true, false)) {
      try (HeapFixture heap = HeapFixture.stepped("-O1g")) {
        fragment(heap);
        heap.cycles.start();
        heap.cycles.finish();
        assertThat(heap.heap.storage.plan.cycles().wantsAnother()).isFalse();
        if (refills) {
          heap.list(SPARSE_LINKS);
        }
        heap.cycles.start();
        heap.cycles.finish();
        assertThat(heap.heap.storage.plan.cycles().wantsAnother()).isEqualTo(!refills);
      }
    }
  }

  @Test
  void heapNearItsLimitCompactsBeforeGivingUp() {
    for (String policy : List.of("auto", "off")) {
      try (HeapFixture heap = HeapFixture.stepped("-M16m --compaction=" + policy)) {
        fragment(heap);
        Throwable failure =
            Assertions.catchThrowable(
                () -> {
                  for (int i = 0; i < 8000; i++) {
                    heap.mutator.push(heap.mutator.newBytes(1000, (byte) 1));
                  }
                });
        assertThat(failure instanceof HeapExhaustedException).isEqualTo(policy.equals("off"));
        assertThat(heap.lengthOf(heap.mutator.getRoot(0))).isEqualTo(SPARSE_LINKS / 32);
      }
    }
  }

  @Test
  void segmentsThatHadToStayDoNotKeepOthersFromBeingCompacted() {
    try (HeapFixture heap = HeapFixture.stepped("-O1g")) {
      Mutator mutator = heap.mutator;
      mutator.push(heap.list(SPARSE_LINKS));
      int all = mutator.push(mutator.newArray(32 * 400, NULL));
      for (int i = 0; i < 32 * 400; i++) {
        long bytes = mutator.newBytes(1000, (byte) 1);
        mutator.setElement(mutator.getRoot(all), i, bytes);
      }
      mutator.collect();
      for (int i = 0; i < 32 * 400; i += 32) {
        long popular = mutator.getElement(mutator.getRoot(all), i);
        mutator.push(mutator.newArray(CandidateRememberedSet.MOST_PER_SEGMENT + 1, popular));
      }
      mutator.setRoot(all, NULL);
      for (int i = 0; i < 2; i++) {
        heap.cycles.start();
        heap.cycles.finish();
      }
      assertThat(heap.heap.storage.plan.cycles().wantsAnother()).isTrue();
      long before = usedBytes(heap);
      thinOut(mutator, SPARSE_LINKS);
      mutator.collect();
      assertThat(before - usedBytes(heap)).isGreaterThan(SPARSE_LINKS * LINK_BYTES * 3L / 4);
      assertThat(heap.heap.storage.plan.cycles().wantsAnother()).isFalse();
    }
  }

  /** A neighbour's collection may begin the next cycle before the waiter sees that one is due. */
  @RepeatedTest(20)
  void neighbourThatCollectsDoesNotCutShortTheCompactionThatMakesRoom() throws Exception {
    try (HeapFixture heap = HeapFixture.stepped("-M16m -N2")) {
      fragment(heap);
      allocateBeside(heap, 9 << 20, Mutator::collectMinor);
      assertThat(heap.lengthOf(heap.mutator.getRoot(0))).isEqualTo(SPARSE_LINKS / 32);
    }
  }

  /** The holes are too few for {@code collect} to compact, but the array needs them. */
  @RepeatedTest(20)
  void neighboursMilderCycleDoesNotStandInForTheOneThatMakesRoom() throws Exception {
    int links = SPARSE_LINKS / 4;
    int bytes = 11_000 << 10;
    for (String policy : List.of("auto", "off")) {
      try (HeapFixture heap = HeapFixture.stepped("-M16m -N2 --compaction=" + policy)) {
        heap.mutator.push(heap.list(links));
        heap.mutator.collect();
        thinOut(heap.mutator, links);
        heap.cycles.start();
        Throwable failure =
            Assertions.catchThrowable(() -> allocateBeside(heap, bytes, Mutator::collect));
        if (policy.equals("off")) {
          assertThat(failure).isInstanceOf(HeapExhaustedException.class);
        } else {
          assertThat(failure).isNull();
        }
        assertThat(heap.lengthOf(heap.mutator.getRoot(0))).isEqualTo(links / 32);
      }
    }
  }

  /** Allocates an array while a second mutator repeats an action. */
  private static void allocateBeside(HeapFixture heap, int bytes, Consumer<Mutator> action)
      throws Exception {
    try (ExecutorService executor = Executors.newSingleThreadExecutor()) {
      AtomicBoolean done = new AtomicBoolean();
      CountDownLatch attached = new CountDownLatch(1);
      Future<?> neighbour =
          executor.submit(
              () -> {
                try (Mutator other = heap.heap.attach()) {
                  attached.countDown();
                  while (!done.get()) {
                    action.accept(other);
                  }
                }
              });
      try {
        attached.await();
        heap.mutator.push(heap.mutator.newBytes(bytes, (byte) 1));
      } finally {
        done.set(true);
        heap.mutator.stepOut();
        neighbour.get();
        heap.mutator.stepIn();
      }
    }
  }
}
