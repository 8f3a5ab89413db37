package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK_BYTES;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.plan.Plans;
import dev.gharial.runtime.tracing.WeakProcessor;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The non-moving collector's cycle, and what may happen beside it. */
class ConcurrentCycleTest {
  private static final int LINKS = 200_000;

  @Test
  void mutatorWritesAndMinorCollectionsFinishBetweenStepsOfOneMark() {
    try (HeapFixture f = HeapFixture.stepped("")) {
      Mutator m = f.mutator;
      int list = m.push(f.list(LINKS));
      int table = m.push(m.newArray(LINKS, NULL));
      m.collect();
      f.cycles.startMarking();
      Statistics before = f.statistics();

      int rounds = 0;
      for (; f.cycles.phase() == Phase.MARKING; rounds++) {
        long box = f.box(rounds);
        m.setElement(m.getRoot(table), rounds, box);
        m.collectMinor();
        f.cycles.step();
      }

      assertThat(rounds).isGreaterThan(2);
      assertThat(f.statistics().minorCollections()).isEqualTo(before.minorCollections() + rounds);
      assertThat(f.statistics().majorCollections()).isEqualTo(before.majorCollections());
      f.cycles.finish();
      assertThat(f.lengthOf(m.getRoot(list))).isEqualTo(LINKS);
      for (int i = 0; i < rounds; i++) {
        assertThat(f.unbox(m.getElement(m.getRoot(table), i))).isEqualTo(i);
      }
    }
  }

  /**
   * Marking needs two answers from this mutator before it can end, so at least one collection falls
   * inside every mark however the threads are scheduled.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--bitmap=byte", "--bitmap=atomic -G3"})
  void mutatorWritesAndMinorCollectionsFinishWhileTheCollectorThreadMarks(String flags) {
    int slots = 20_000;
    try (HeapFixture f = new HeapFixture("-O1g " + flags)) {
      Mutator m = f.mutator;
      int table = m.push(m.newArray(slots, NULL));
      for (int i = 0; i < slots; i++) {
        long list = f.list(10);
        m.setElement(m.getRoot(table), i, list);
      }
      int insideMarks = 0;
      for (int cycle = 0; cycle < 5; cycle++) {
        f.heap.storage.safepoints.startCycle(f.capability());
        for (int round = 0; f.cycles.phase() != Phase.IDLE; round++) {
          reverse(m, m.getRoot(table), round % 10 * (slots / 10), slots / 10);
          m.collectMinor();
          insideMarks += f.heap.storage.capabilities[0].updates.isEnabled() ? 1 : 0;
          long fresh = f.list(10);
          m.setElement(m.getRoot(table), round % slots, fresh);
        }
      }

      assertThat(insideMarks).isGreaterThanOrEqualTo(5);
      assertThat(f.statistics().figures().get("nonmoving_concurrent_wall_seconds").doubleValue())
          .isPositive();
      m.push(f.list(LINKS));
      for (int i = 0; i < slots; i++) {
        assertThat(f.lengthOf(m.getElement(m.getRoot(table), i))).isEqualTo(10);
      }
    }
  }

  /** Swaps a range with its mirror image, so that elements cross the marker both ways. */
  private static void reverse(Mutator m, long array, int from, int count) {
    for (int i = from; i < from + count; i++) {
      int mirror = m.length(array) - 1 - i;
      m.setElement(
          array,
          mirror,
          m.exchangeElement(array, i, m.getElement(array, i), m.getElement(array, mirror)));
    }
  }

  @Test
  void synchronisationThatExceedsItsBudgetGoesBackToMarking() {
    assertThat(phaseAfterLateWork("--sync-budget=10")).isEqualTo(Phase.MARKING);
    assertThat(phaseAfterLateWork("--sync-budget=100000")).isEqualTo(Phase.CLEARING);
  }

  private static Phase phaseAfterLateWork(String budget) {
    try (HeapFixture f = HeapFixture.stepped(budget)) {
      Mutator m = f.mutator;
      m.push(f.list(1000));
      m.collect();
      long list = m.pop();
      f.cycles.start();
      f.cycles.runTo(Phase.SYNCING);
      // Stands for a barrier entry that was made after the last flush.
      f.heap.storage.capabilities[0].updates.record(list);
      m.safepoint();
      Phase after = f.cycles.phase();
      f.cycles.finish();
      assertThat(f.statistics().liveBytes()).isEqualTo(1000 * LINK_BYTES);
      return after;
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Phase.class,
      names = {"PREPARING", "MARKING", "FLUSHING", "SYNCING", "SWEEPING"})
  void objectsPromotedDuringCycleSurviveItsSweep(Phase phase) {
    try (HeapFixture f = HeapFixture.stepped("-DS --poison --aging=off")) {
      Mutator m = f.mutator;
      m.push(f.list(100));
      m.collect();
      f.cycles.start();
      f.cycles.runTo(phase);
      int list = m.push(f.list(5000));
      int large = m.push(m.newBytes(10_000, (byte) 7));
      m.collectMinor();
      assertThat(f.generationOf(m.getRoot(list))).isEqualTo(1);
      assertThat(f.generationOf(m.getRoot(large))).isEqualTo(1);

      f.cycles.finish();
      // A list of the same length could fill wrongly freed cells with just what they held.
      m.push(f.list(4000));
      m.collectMinor();

      assertThat(f.lengthOf(m.getRoot(list))).isEqualTo(5000);
      assertThat(m.getByte(m.getRoot(large), 9999)).isEqualTo((byte) 7);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--bitmap=byte", "--bitmap=atomic"})
  void aboveTheSnapshotCursorNewObjectsLiveAndOnesWithTheOldMarkDie(String bitmap) {
    try (HeapFixture f = HeapFixture.stepped("--aging=off " + bitmap)) {
      Mutator m = f.mutator;
      NonmovingCollector old = Plans.collectorOf(f.heap.storage);
      for (int i = 0; i < 6; i++) {
        m.push(f.box(i));
      }
      m.collect();
      long hole = m.getRoot(0);
      m.setRoot(0, NULL);
      m.setRoot(1, NULL);
      m.collect();
      m.setRoot(0, f.box(6));
      m.collectMinor();
      long deadBelow = m.getRoot(0);
      assertThat(deadBelow).as("the first free cell is used again").isEqualTo(hole);
      m.setRoot(0, NULL);
      long deadAbove = m.pop();

      f.cycles.startMarking();
      m.setRoot(1, f.box(7));
      m.collectMinor();
      f.cycles.runTo(Phase.SWEEPING);

      assertThat(old.survives(Refs.address(deadBelow))).isFalse();
      assertThat(old.survives(Refs.address(deadAbove))).isFalse();
      assertThat(f.isMarked(m.getRoot(1))).isFalse();
      assertThat(old.survives(Refs.address(m.getRoot(1)))).isTrue();
      assertThat(old.survives(Refs.address(m.getRoot(2)))).isTrue();
    }
  }

  @Test
  void whatDiesAfterTheSnapshotWaitsForTheNextCycle() {
    try (HeapFixture f = HeapFixture.stepped("")) {
      f.mutator.push(f.list(100));
      f.mutator.collect();
      f.cycles.startMarking();
      f.mutator.pop();
      f.cycles.finish();
      assertThat(f.statistics().liveBytes()).isEqualTo(100 * LINK_BYTES);
      assertThat(f.liveBytesAfterCollecting()).isZero();
    }
  }

  @Test
  void deadObjectsLeaveTheRememberedSetBeforeTheyAreSwept() {
    try (HeapFixture f = HeapFixture.stepped("-DS --aging=on --eager-promotion=off")) {
      Mutator m = f.mutator;
      m.push(m.newVariable(NULL));
      m.push(m.newVariable(NULL));
      m.push(m.newArray(1000, NULL));
      m.collect();
      long young = f.box(1);
      m.setElement(m.pop(), 500, young);
      m.setVariable(m.pop(), young);
      m.setVariable(m.getRoot(0), young);
      f.cycles.startMarking();
      assertThat(f.remembered()).hasSize(3);

      f.cycles.runTo(Phase.SWEEPING);

      assertThat(f.remembered()).containsExactly(m.getRoot(0));
    }
  }

  @Test
  void denseSizeClassesNeedHalfTheMemoryOfPowersOfTwoForKilobyteMessages() {
    long payload = 1500 * 1040;
    assertThat(cellBytesOfMessages("dense")).isBetween(payload, payload * 17 / 16);
    assertThat(cellBytesOfMessages("pow2")).isEqualTo(1500 * 2048);
  }

  private static long cellBytesOfMessages(String classes) {
    try (HeapFixture f = new HeapFixture("--size-classes=" + classes)) {
      for (int i = 0; i < 1500; i++) {
        f.mutator.push(f.mutator.newBytes(1024, (byte) 0));
      }
      assertThat(f.liveBytesAfterCollecting()).isEqualTo(1500 * 1040);
      return Plans.collectorOf(f.heap.storage).liveBytes();
    }
  }

  @Test
  void smallObjectsWasteNothingByDefault() {
    try (HeapFixture f = new HeapFixture("")) {
      long bytes = 0;
      for (int length = 0; length <= 240; length += 8) {
        f.mutator.push(f.mutator.newBytes(length, (byte) 0));
        bytes += 16 + length;
      }
      f.mutator.collect();
      assertThat(Plans.collectorOf(f.heap.storage).liveBytes()).isEqualTo(bytes);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKING", "SWEEPING"})
  void collectorTakesAStepInTheMiddleOfAMinorCollection(Phase phase) throws Exception {
    try (HeapFixture f = HeapFixture.stepped("")) {
      f.mutator.push(f.list(5000));
      f.mutator.collect();
      f.cycles.start();
      f.cycles.runTo(phase);
      f.cycles.setStepSize(1);
      Beside collector = new Beside(() -> assertThat(f.heap.storage.plan.cycles().step()).isTrue());
      List<Boolean> stepped = new ArrayList<>();
      f.heap.storage.processors.add(
          new WeakProcessor() {
            @Override
            public void afterCopying(int oldest) {
              stepped.add(collector.runsToItsEnd(ConcurrentCycleTest::isBlockedByThisThread));
            }
          });
      f.mutator.collectMinor();
      collector.finish();
      assertThat(stepped).containsExactly(true);
    }
  }

  private static boolean isBlockedByThisThread(Thread other) {
    ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(other.threadId());
    return info != null && info.getLockOwnerId() == Thread.currentThread().threadId();
  }
}
