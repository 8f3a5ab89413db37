package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.plan.Plans;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When collections and cycles start, and what happens to a mutator that outruns them. */
class PacingTest {
  /** How far the old generation has grown, as a multiple of what was live, when a cycle starts. */
  private static double growthAtStart(String pacing) {
    try (HeapFixture f = HeapFixture.stepped("-A64k --aging=off -O0 --pacing=" + pacing)) {
      NonmovingCollector old = Plans.collectorOf(f.heap.storage);
      f.mutator.push(f.list(100_000));
      f.mutator.collect();
      // A slow cycle, during which the program promotes a good deal.
      f.cycles.start();
      f.list(40_000);
      f.cycles.finish();
      long live = old.liveBytes();
      int garbage = f.mutator.push(NULL);
      while (old.phase() == Phase.IDLE) {
        f.mutator.setRoot(garbage, f.list(2000));
      }
      return (double) old.occupiedBytes() / live;
    }
  }

  @Test
  void measuredRatesStartACycleBeforeThePlainRuleDoes() {
    assertThat(growthAtStart("growth")).isBetween(2.0, 2.1);
    assertThat(growthAtStart("rates")).isBetween(1.25, 1.99);
  }

  @Test
  void mutatorThatOutrunsTheCycleHelpsInManyShortWaits() {
    try (HeapFixture f = HeapFixture.stepped("-A64k --pause-target=100us -F1.01")) {
      f.mutator.push(f.list(500_000));
      f.mutator.collect();
      List<PauseKind> pauses = new ArrayList<>();
      f.heap.onPause((kind, start, nanos) -> pauses.add(kind));
      f.cycles.startMarking();
      Statistics before = f.statistics();
      while (f.statistics().majorCollections() == before.majorCollections()) {
        f.mutator.push(f.list(1000));
      }
      assertThat(pauses.indexOf(PauseKind.WAIT)).isGreaterThan(10);
      assertThat(pauses).filteredOn(PauseKind.WAIT::equals).hasSizeGreaterThan(20);
      assertThat(f.statistics().allocatedBytes() - before.allocatedBytes()).isLessThan(6 << 20);
    }
  }

  /** With no thread, a cycle gets nowhere until the mutator has outrun it. */
  @Test
  void garbageFromOneSlowCycleDoesNotLetTheNextFallFurtherBehind() {
    try (HeapFixture f = HeapFixture.stepped("-A64k -O0 --aging=off")) {
      NonmovingCollector old = Plans.collectorOf(f.heap.storage);
      f.cycles.setStepSize(1 << 20);
      int garbage = f.mutator.push(NULL);
      long most = 0;
      while (old.cyclesFinished() < 10) {
        f.mutator.setRoot(garbage, f.list(2000));
        most = Math.max(most, old.occupiedBytes());
      }
      assertThat(most).isBetween(1L << 20, 5L << 20);
    }
  }

  @Test
  void firstCycleMayBeOutrunByAsMuchAsTheLeastOldGeneration() {
    try (HeapFixture f = HeapFixture.stepped("-A64k -O8m")) {
      List<PauseKind> pauses = new ArrayList<>();
      f.heap.onPause((kind, start, nanos) -> pauses.add(kind));
      f.cycles.startMarking();
      f.mutator.push(f.list(300_000));
      assertThat(pauses).doesNotContain(PauseKind.WAIT);
      f.mutator.push(f.list(300_000));
      assertThat(pauses).contains(PauseKind.WAIT);
    }
  }

  @Test
  void dirtyCardsBringOnACollectionThoughLittleIsAllocated() {
    int slots = 1 << 20;
    try (HeapFixture f = HeapFixture.stepped("-A64k")) {
      Mutator m = f.mutator;
      m.push(m.newArray(slots, NULL));
      m.collect();
      long[] most = {0};
      f.heap.storage.observers.add(
          new Observer() {
            @Override
            public void collected(CollectionRecord collection) {
              most[0] = Math.max(most[0], collection.rememberedEntries);
            }
          });
      for (int first = 0; first < slots; first += 4096) {
        long box = f.box(first);
        for (int i = first; i < first + 4096; i++) {
          m.setElement(m.getRoot(0), i, box);
        }
      }
      assertThat(most[0]).isBetween(1000L, 8192L);
      assertThat(f.unbox(m.getElement(m.getRoot(0), 4096))).isEqualTo(4096);
    }
  }

  @Test
  void arraysThatAreRememberedWholeCountByTheirLength() {
    try (HeapFixture f = HeapFixture.stepped("-A64k")) {
      Mutator m = f.mutator;
      for (int i = 0; i < 200; i++) {
        m.push(m.newSmallArray(4096, NULL));
      }
      m.collect();
      int most = 0;
      for (int i = 0; i < 200; i++) {
        long box = f.box(i);
        m.setElement(m.getRoot(i), 0, box);
        most = Math.max(most, f.remembered().size());
      }
      assertThat(most).isBetween(8, 32);
    }
  }

  @Test
  void pauseTargetStartsWithASmallNursery() {
    try (HeapFixture f = HeapFixture.stepped("-A4m --pause-target=1ms")) {
      while (f.statistics().minorCollections() == 0) {
        f.list(100);
      }
      assertThat(f.statistics().allocatedBytes()).isLessThan(256 << 10);
    }
  }

  @Test
  void barrierEntriesForNewObjectsCannotPutOffTheEndOfMarking() {
    try (HeapFixture f = HeapFixture.stepped("--sync-budget=10 --aging=off")) {
      Mutator m = f.mutator;
      m.push(m.newVariable(NULL));
      m.collect();
      f.cycles.startMarking();
      m.push(f.box(1));
      m.collectMinor();
      for (Phase expected : List.of(Phase.MARKING, Phase.CLEARING)) {
        f.cycles.runTo(Phase.SYNCING);
        for (int i = 0; i < 100; i++) {
          m.setVariable(m.getRoot(0), m.getRoot(1));
        }
        m.safepoint();
        assertThat(f.cycles.phase()).isEqualTo(expected);
      }
    }
  }
}
