package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.PauseKind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class UtilisationTest {
  /** A run of 100 microseconds, with pauses given as start and length. */
  private static Utilisation run(int... pairs) {
    List<Timeline.Pause> pauses = new ArrayList<>();
    for (int i = 0; i < pairs.length; i += 2) {
      pauses.add(new Timeline.Pause(PauseKind.MINOR, pairs[i], pairs[i + 1]));
    }
    return new Utilisation(Timeline.of(pauses, 0), 100);
  }

  @Test
  void runWithoutPausesIsFullyUsed() {
    assertThat(run().minimum(1)).isEqualTo(1);
  }

  @Test
  void windowNoLongerThanAPauseLeavesNothing() {
    Utilisation run = run(40, 10);
    assertThat(run.minimum(3)).isZero();
    assertThat(run.minimum(10)).isZero();
    assertThat(run.minimum(20)).isEqualTo(0.5);
    assertThat(run.minimum(100)).isEqualTo(0.9);
  }

  @Test
  void closePausesAreWorseThanOneLongerPause() {
    Utilisation run = run(10, 6, 20, 6, 70, 8);
    assertThat(run.minimum(10)).isEqualTo(0.2);
    assertThat(run.minimum(14)).isEqualTo(4.0 / 14);
    assertThat(run.minimum(16)).isEqualTo(0.25);
  }

  @Test
  void windowStaysInsideTheRun() {
    assertThat(run(95, 20).minimum(10)).isEqualTo(0.5);
    assertThat(run(-5, 7).minimum(10)).isEqualTo(0.8);
  }

  @Test
  void overlappingPausesCountOnce() {
    assertThat(run(15, 10, 10, 10, 12, 2).minimum(20)).isEqualTo(0.25);
  }

  @Test
  void agreesWithTryingEveryWindow() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 200; trial++) {
      int[] pairs = new int[2 * random.nextInt(12)];
      BitSet paused = new BitSet();
      for (int i = 0; i < pairs.length; i += 2) {
        pairs[i] = random.nextInt(100);
        pairs[i + 1] = random.nextInt(12);
        paused.set(pairs[i], pairs[i] + pairs[i + 1]);
      }
      int window = random.nextInt(1, 101);
      int worst = 0;
      for (int from = 0; from + window <= 100; from++) {
        worst = Math.max(worst, paused.get(from, from + window).cardinality());
      }
      assertThat(run(pairs).minimum(window)).isEqualTo((double) (window - worst) / window);
    }
  }

  @Test
  void windowLongerThanTheRunOrAnIncompleteTimelineIsRefused() {
    assertThatThrownBy(() -> run().minimum(101)).hasMessageContaining("does not fit");
    assertThatThrownBy(() -> new Utilisation(Timeline.of(List.of(), 3), 100))
        .hasMessageContaining("3 were not kept");
  }
}
