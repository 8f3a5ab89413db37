package dev.gharial.lab.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Races of made-up times, whose noise is 5% in each process and drifts by far more. */
class RaceTest {
  @TempDir Path folder;

  private Verdicts race(long seed, double factor, Duration budget) throws Exception {
    Random random = new Random(seed);
    List<Step> pair = new ArrayList<>();
    for (String side : Contest.SIDES) {
      Step.Action action =
          workspace -> {
            double drift = 1 + workspace.step().round() % 3;
            double time =
                drift * Math.exp(0.05 * random.nextGaussian()) * (side.equals("B") ? factor : 1);
            workspace.recorder().add(Metric.WALL.label, "ms", time);
            workspace.recorder().add(Metric.MAX_PAUSE.label, "ms", Math.exp(random.nextGaussian()));
            return "";
          };
      pair.add(new Step("work", side, 1, action));
    }
    try (Harness harness = new Harness(folder, new PrintWriter(new StringWriter()))) {
      Race race = new Race(harness, 0.05);
      race.run(pair, budget);
      return race.verdicts();
    }
  }

  @Test
  void likeSidesNeverRegressAndATenthMoreWorkNearlyAlwaysDoes() throws Exception {
    int caught = 0;
    for (int seed = 0; seed < 20; seed++) {
      assertThat(race(seed, 1, Duration.ofHours(1)).hasRegression()).as("seed %d", seed).isFalse();
      caught += race(seed, 1.1, Duration.ofHours(1)).hasRegression() ? 1 : 0;
    }
    assertThat(caught).isGreaterThanOrEqualTo(18);
  }

  @Test
  void spentBudgetGivesTwoPairsAndNoVerdict() throws Exception {
    Verdicts verdicts = race(1, 1.1, Duration.ZERO);
    assertThat(verdicts.hasRegression()).isFalse();
    assertThat(verdicts.lines()).anyMatch(line -> line.contains("budget ended after 2 pairs"));
    assertThat(verdicts.lines().getLast()).contains("not resolved");
  }

  @ParameterizedTest
  @CsvSource({
    "1.06, 1.2, REGRESSION",
    "0.8, 0.99, better",
    "0.97, 1.04, within the threshold",
    "1.01, 1.04, 'worse, within the threshold'",
    "1.01, 1.2, worse; not resolved against the threshold",
    "0.9, 1.2, not resolved"
  })
  void verdictFollowsFromTheWholeInterval(double low, double high, String verdict) {
    assertThat(Verdicts.verdict(new Estimate(Math.sqrt(low * high), low, high, 9), 0.05))
        .isEqualTo(verdict);
  }
}
