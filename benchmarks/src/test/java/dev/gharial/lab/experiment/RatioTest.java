package dev.gharial.lab.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gharial.lab.results.Spread;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RatioTest {
  private static Measure logs(double... logarithms) {
    List<Spread> processes = Arrays.stream(logarithms).map(Math::exp).mapToObj(Spread::of).toList();
    return new Measure("time", "ms", Noise.TIME, processes);
  }

  @Test
  void withoutAssumedNoiseTheIntervalIsWelchs() {
    // Each side has variance 0.01, so there are 4 degrees of freedom, and t is 2.7764.
    Ratio ratio = Ratio.of(logs(0, 0.1, 0.2), logs(1, 1.1, 1.2), 0, 1);
    double margin = 2.7764 * Math.sqrt(0.02 / 3);
    assertThat(Math.log(ratio.value())).isCloseTo(1, within(1e-9));
    assertThat(Math.log(ratio.low())).isCloseTo(1 - margin, within(1e-4));
    assertThat(Math.log(ratio.high())).isCloseTo(1 + margin, within(1e-4));
  }

  @Test
  void differenceThatIsClearAloneIsNotAmongManyComparisons() {
    Measure before = logs(0, 0.1, 0.2);
    Measure after = logs(0.3, 0.4, 0.5);
    assertThat(Ratio.of(before, after, 0, 1).verdict()).isEqualTo("worse");
    assertThat(Ratio.of(after, before, 0, 1).verdict()).isEqualTo("better");
    assertThat(Ratio.of(before, after, 0, 50).verdict()).isEqualTo("no clear difference");
  }

  @Test
  void manySamplesOfOneProcessAreOneObservation() {
    Measure before = new Measure("time", "ms", Noise.TIME, List.of(new Spread(10, 10, 10, 1000)));
    Measure after = new Measure("time", "ms", Noise.TIME, List.of(new Spread(13, 13, 13, 1000)));
    assertThat(Ratio.of(before, after, 0.1, 1).verdict()).isEqualTo("no clear difference");
    assertThat(Ratio.of(before, after, 0, 1).verdict()).isEqualTo("too few runs");
  }

  @Test
  void driftBetweenFoldersRarelyLooksLikeADifference() {
    Random random = new Random(1);
    int allowed = 0;
    int ignored = 0;
    for (int i = 0; i < 400; i++) {
      Measure before = drifted(random);
      Measure after = drifted(random);
      allowed += Ratio.of(before, after, 0.1, 1).isClear() ? 1 : 0;
      ignored += Ratio.of(before, after, 0, 1).isClear() ? 1 : 0;
    }
    assertThat(allowed).isLessThan(28);
    assertThat(ignored).isGreaterThan(80);
  }

  private static Measure drifted(Random random) {
    double drift = random.nextGaussian(0, 0.1);
    return logs(random.doubles(11).map(unused -> random.nextGaussian(drift, 0.15)).toArray());
  }
}
