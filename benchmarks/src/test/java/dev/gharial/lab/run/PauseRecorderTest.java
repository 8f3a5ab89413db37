package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.gharial.lab.run.Timeline.Pause;
import dev.gharial.runtime.PauseKind;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.api.Test;

class PauseRecorderTest {
  private final PauseRecorder recorder = new PauseRecorder();

  @Test
  void timelineIsInOrderAndInMicrosecondsFromTheOrigin() {
    recorder.paused(PauseKind.SYNC, 9_000, 1);
    recorder.paused(PauseKind.MAJOR, 3_500, 20_000);
    Timeline timeline = recorder.timeline(1_000);
    assertThat(timeline).isEqualTo(new Timeline("My", List.of(2L, 6L), List.of(20L, 1L), 0));
    assertThat(timeline.pauses())
        .containsExactly(new Pause(PauseKind.MAJOR, 2, 20), new Pause(PauseKind.SYNC, 8, 1));
  }

  @Test
  void everyKindIsReadBack() {
    for (PauseKind kind : PauseKind.values()) {
      recorder.paused(kind, 0, 1);
    }
    assertThat(recorder.timeline(0).pauses())
        .extracting(Pause::kind)
        .containsExactly(PauseKind.values());
  }

  @Test
  void shortWaitsDoNotLowerTheStopTheWorldPercentileEvenPastTheCapacity() {
    for (int i = 0; i < PauseRecorder.CAPACITY; i++) {
      recorder.paused(i % 2 == 0 ? PauseKind.WAIT : PauseKind.PAGING, 0, 1_000);
    }
    recorder.paused(PauseKind.MINOR, 0, 5_000_000);
    assertThat(recorder.durations().percentileMs(99)).isEqualTo(0.001);
    assertThat(recorder.stopTheWorld().percentileMs(99)).isEqualTo(5);
  }

  @Test
  void percentilesAreByNearestRank() {
    for (int ms = 1000; ms >= 1; ms--) {
      recorder.paused(PauseKind.MINOR, 0, ms * 1_000_000L);
    }
    assertThat(List.of(50.0, 99.9, 99.95, 100.0).stream().map(recorder.timeline(0)::percentileMs))
        .containsExactly(500.0, 999.0, 1000.0, 1000.0);
  }

  @Test
  void pausesPastTheCapacityAreCountedAndNoneAllocates() {
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    recorder.paused(PauseKind.MINOR, 0, 1);
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < PauseRecorder.CAPACITY + 4; i++) {
      recorder.paused(PauseKind.MINOR, i, i);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .as("under a byte for each pause")
        .isLessThan(PauseRecorder.CAPACITY);
    assertThat(recorder.timeline(0).omitted()).isEqualTo(5);
    assertThat(recorder.durations().count()).isEqualTo(PauseRecorder.CAPACITY + 5);
  }
}
