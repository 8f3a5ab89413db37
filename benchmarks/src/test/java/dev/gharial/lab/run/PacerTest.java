package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PacerTest {
  private static final long MS = 1_000_000;

  private final Durations responses = new Durations();
  private long now = -3 * MS;

  /** An operation every 10 ms, on a clock that moves only by working or waiting. */
  private final Pacer pacer = new Pacer(100, responses, () -> now, () -> now += MS);

  private void operations(int... lengthsMs) {
    for (int length : lengthsMs) {
      now += length * MS;
      pacer.run();
    }
  }

  @Test
  void earlyMutatorWaitsForTheSchedule() {
    operations(3, 2, 2, 2);
    assertThat(now).isEqualTo(30 * MS);
    assertThat(responses.totalMs()).isEqualTo(6);
    assertThat(pacer.achievedRate()).isEqualTo(100);
  }

  @Test
  void pauseCountsAgainstEveryOperationThatQueuedBehindIt() {
    operations(3, 35, 1, 1, 1, 1);
    assertThat(responses.totalMs()).isEqualTo(35 + 26 + 17 + 8 + 1);
    assertThat(now).as("the schedule has not slipped").isEqualTo(50 * MS);
  }

  @Test
  void overloadShowsInTheAchievedRate() {
    operations(3, 20, 20, 20);
    assertThat(responses.maxMs()).isEqualTo(40);
    assertThat(pacer.achievedRate()).isEqualTo(50);
  }
}
