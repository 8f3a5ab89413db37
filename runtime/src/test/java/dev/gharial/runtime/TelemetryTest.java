package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The statistics and the pause listener. */
class TelemetryTest {
  record Heard(PauseKind kind, long start, long nanos) {}

  private static List<Heard> listen(HeapFixture f) {
    List<Heard> heard = new ArrayList<>();
    f.heap.onPause((kind, start, nanos) -> heard.add(new Heard(kind, start, nanos)));
    return heard;
  }

  @Test
  void copyingHeapReportsMinorAndMajorPauses() {
    try (HeapFixture f = new HeapFixture("--copying-gc")) {
      List<Heard> heard = listen(f);
      f.mutator.collectMinor();
      f.mutator.safepoint();
      f.mutator.collect();
      assertThat(heard).extracting(Heard::kind).containsExactly(PauseKind.MINOR, PauseKind.MAJOR);
      assertThat(f.statistics().minorCollections()).isEqualTo(1);
      assertThat(f.statistics().majorCollections()).isEqualTo(1);
      assertThat(f.statistics().figures()).doesNotContainKey("nonmoving_concurrent_wall_seconds");
    }
  }

  @Test
  void cycleHasTwoPausesAndWaitingForOneIsAlsoPause() {
    try (HeapFixture f = HeapFixture.stepped("")) {
      List<Heard> heard = listen(f);
      f.cycles.start();
      f.cycles.finish();
      f.mutator.collect();
      assertThat(heard)
          .extracting(Heard::kind)
          .containsExactly(PauseKind.SNAPSHOT, PauseKind.SYNC, PauseKind.WAIT);
      assertThat(f.statistics().majorCollections()).isEqualTo(2);
    }
  }

  @Test
  void pausesDoNotOverlapAndAddUpToTheStatistics() {
    try (HeapFixture f = new HeapFixture("-O0")) {
      List<Heard> heard = listen(f);
      long earliest = System.nanoTime();
      f.list(200_000);

      for (Heard pause : heard) {
        assertThat(pause.start() - earliest).isNotNegative();
        earliest = pause.start() + pause.nanos();
      }
      assertThat(System.nanoTime() - earliest).isNotNegative();
      var lengths = heard.stream().mapToLong(Heard::nanos).summaryStatistics();
      assertThat(f.statistics().pauses()).isEqualTo(lengths.getCount()).isGreaterThan(10);
      assertThat(f.statistics().totalPauseNanos()).isEqualTo(lengths.getSum());
      assertThat(f.statistics().maxPauseNanos()).isEqualTo(lengths.getMax());
    }
  }

  @Test
  void allocatedAndLiveBytesAreExact() {
    try (HeapFixture f = new HeapFixture("")) {
      f.mutator.push(f.list(30_000));
      f.mutator.push(f.list(20_000));
      f.mutator.newBytes(10_000, (byte) 0);
      assertThat(f.statistics().allocatedBytes()).isEqualTo(50_000 * LINK_BYTES + 10_016);

      f.mutator.collect();
      f.mutator.pop();
      assertThat(f.liveBytesAfterCollecting()).isEqualTo(30_000 * LINK_BYTES);
      assertThat(f.statistics().maxLiveBytes()).isEqualTo(50_000 * LINK_BYTES);
      assertThat(f.statistics().copiedBytes()).isGreaterThanOrEqualTo(50_000 * LINK_BYTES);
      assertThat(f.statistics().heapBytes())
          .isBetween(30_000L * LINK_BYTES, f.statistics().peakHeapBytes());
    }
  }
}
