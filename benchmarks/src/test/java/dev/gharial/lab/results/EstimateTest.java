package dev.gharial.lab.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class EstimateTest {
  private static Series series(double... values) {
    return Series.of(DoubleStream.of(values).boxed().toList(), Double::doubleValue);
  }

  @Test
  void intervalIsStudentsOnLogarithms() {
    // The logarithms to base 2 are 0, 1 and 2, and Student's t for two degrees of freedom is 4.303.
    Estimate estimate = Estimate.of(series(1, 2, 4));
    assertThat(estimate.value()).isCloseTo(2, within(1e-9));
    assertThat(estimate.high()).isCloseTo(Math.pow(2, 1 + 4.3027 / Math.sqrt(3)), within(1e-2));
    assertThat(estimate.low() * estimate.high()).isCloseTo(4, within(1e-9));
  }

  @Test
  void pairingCancelsADriftThatBothSidesShare() {
    Estimate ratio = Estimate.ratio(series(111, 219, 442, 329), series(100, 200, 400, 300));
    assertThat(ratio.low()).isGreaterThan(1.08);
    assertThat(ratio.high()).isLessThan(1.12);
  }

  @Test
  void intervalsHoldTheTrueRatioNineteenTimesInTwenty() {
    Random random = new Random(7);
    int held = 0;
    for (int trial = 0; trial < 4000; trial++) {
      double[] ratios =
          DoubleStream.generate(() -> 1.1 * Math.exp(0.1 * random.nextGaussian()))
              .limit(4)
              .toArray();
      Estimate estimate = Estimate.of(series(ratios));
      held += estimate.low() <= 1.1 && 1.1 <= estimate.high() ? 1 : 0;
    }
    assertThat(held / 4000.0).isBetween(0.94, 0.96);
  }

  @Test
  void oneProcessHasNoIntervalAndAProcessWithoutAPartnerNoRatio() {
    Estimate ratio = Estimate.ratio(series(6, 100), series(3));
    assertThat(ratio.text()).isEqualTo("2x (no interval)");
    assertThat(ratio.isClear()).isFalse();
    assertThat(Estimate.ratio(series(1), series(0)).isMeasured()).isFalse();
  }

  @Test
  void figureThatWasOnceZeroStillGetsAnInterval() {
    Estimate estimate = Estimate.of(series(0, 1, 2));
    assertThat(List.of(estimate.low(), estimate.value())).containsExactly(0.0, 1.0);
    assertThat(estimate.high()).isCloseTo(3.484, within(1e-3));
  }

  @Test
  void worstOfSeveralNeedsThemAll() {
    assertThat(Estimate.worst(List.of(series(1, 1), series(3, 3))).low())
        .isCloseTo(3, within(1e-9));
    assertThat(Estimate.worst(List.of(series(1, 1), Series.NONE)).isMeasured()).isFalse();
  }

  @Test
  void twiceThePrecisionTakesAboutFourTimesThePairs() {
    Series ratios = series(0.9, 1.1, 0.9, 1.1);
    assertThat(Estimate.pairsToResolve(ratios, 0.02, 0.05, 9999)).isBetween(130, 138);
    assertThat(Estimate.pairsToResolve(ratios, 0.01, 0.05, 9999)).isBetween(515, 530);
  }

  @Test
  void samplesOfOneProcessAreOneObservation() {
    Recorder recorder = new Recorder("kv", "A", 1);
    recorder.add("time", "ns", List.of(1.0, 2.0, 90.0));
    assertThat(Series.of(recorder.taken()).values()).containsExactly(2);
  }
}
