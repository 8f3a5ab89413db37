package dev.gharial.lab.special;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.List;
import org.junit.jupiter.api.Test;

class BlockedThreadsTest {
  @Test
  void everyCycleGivesOneSampleAndTheSidesTakeTurns() {
    List<Sample> samples = BlockedThreads.measure(List.of("--warm-up=off"), List.of(10, 200), 2);
    int each = BlockedThreads.PAUSES_IN_A_ROUND;
    assertThat(samples).hasSize(4 * each).allMatch(sample -> sample.value() > 0);
    assertThat(samples.subList(each, 3 * each)).allMatch(sample -> sample.size() == 200);
  }

  @Test
  void collectorWithoutSnapshotsFailsTheMeasurement() {
    assertThatIllegalStateException()
        .isThrownBy(
            () -> BlockedThreads.measure(List.of("--warm-up=off", "--copying-gc"), List.of(10), 1))
        .withMessageContaining("gave 0 snapshot pauses");
  }
}
