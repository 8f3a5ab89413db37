package dev.gharial.lab.jmh;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Geometry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls each benchmark as JMH would, to show that it does the work that it is named for. */
class BenchmarksTest {
  @ParameterizedTest
  @CsvSource({
    "fresh, byte, 128, 128",
    "half-marked, byte, 255, 258",
    "half-marked, atomic, 255, 258"
  })
  void segmentAllocationStepsOverMarksAndReusesItsSegments(
      String segments, String bitmap, int least, int most) {
    AllocateBenchmark.Cells cells = new AllocateBenchmark.Cells();
    cells.segments = segments;
    cells.bitmap = bitmap;
    cells.open();
    try {
      long last = new AllocateBenchmark().segment(cells);
      assertThat(new AllocateBenchmark().segment(cells)).isEqualTo(last);
      assertThat(cells.pool.count()).isBetween(least, most);
      assertThat(Geometry.segmentOf(last)).isEqualTo(cells.pool.segment(cells.pool.count() - 1));
    } finally {
      cells.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"to-space", "segments"})
  void everyCollectionCopiesTheWholeNursery(String into) {
    assertCopies(new EvacuateBenchmark.Tree(), into, 131_071 * 24);
    assertCopies(new EvacuateBenchmark.Messages(), into, 4096 * 1040);
  }

  private static void assertCopies(EvacuateBenchmark.Survivors survivors, String into, long bytes) {
    survivors.into = into;
    survivors.open();
    try {
      for (int i = 0; i < 2; i++) {
        survivors.restore();
        assertThat(survivors.collect()).isEqualTo(bytes);
      }
    } finally {
      survivors.close();
    }
  }

  @Test
  void everyInvocationMarksTheWholeTree() {
    MarkBenchmark.Tree benchmark = new MarkBenchmark.Tree();
    benchmark.loop = "batch";
    benchmark.enqueue = "edge";
    benchmark.bitmap = "byte";
    benchmark.open();
    try {
      assertThat(benchmark.mark()).isEqualTo(1 << 21);
    } finally {
      benchmark.close();
    }
  }

  @ParameterizedTest
  @CsvSource({"scalar, atomic", "word, byte"})
  void everySweepKeepsAboutHalfOfTheCells(String sweep, String bitmap) {
    SweepBenchmark.Segments benchmark = new SweepBenchmark.Segments();
    benchmark.sweep = sweep;
    benchmark.bitmap = bitmap;
    benchmark.open();
    try {
      for (int i = 0; i < 2; i++) {
        benchmark.restore();
        assertThat(benchmark.sweepAll()).isBetween(520_000L, 529_000L);
      }
    } finally {
      benchmark.close();
    }
  }

  @ParameterizedTest
  @CsvSource({"young, 0", "old, 0", "old-to-young, 0", "old-marking, 2"})
  void theBarrierRecordsOnlyWhileMarkingAndStaysBounded(String holder, long recordedMebibytes) {
    BarrierBenchmark benchmark = new BarrierBenchmark();
    benchmark.holder = holder;
    benchmark.open();
    try {
      long before = benchmark.usedBytes();
      for (int i = 0; i < 4; i++) {
        benchmark.restartCycle();
        benchmark.write();
        benchmark.checkRecorded();
        assertThat((benchmark.usedBytes() - before) >> 20).isEqualTo(recordedMebibytes);
      }
    } finally {
      benchmark.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"copying", "nonmoving"})
  void theMutatorsOperationsRunThroughCollections(String collector) {
    MutatorBenchmark benchmark = new MutatorBenchmark();
    MutatorBenchmark.Collected session = new MutatorBenchmark.Collected();
    session.collector = collector;
    session.open();
    try {
      long before = session.heap.statistics().minorCollections();
      for (int i = 0; i < 50; i++) {
        benchmark.construct(session);
        benchmark.writeArray(session);
      }
      benchmark.pushPop(session);
      assertThat(session.heap.statistics().minorCollections()).isGreaterThan(before);
      assertThat(session.mutator.rootCount()).isEqualTo(2);
      assertThat(benchmark.readFields(session)).isEqualTo(4095L * 4096 / 2);
    } finally {
      session.close();
    }
  }
}
