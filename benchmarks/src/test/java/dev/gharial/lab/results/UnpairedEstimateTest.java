package dev.gharial.lab.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnpairedEstimateTest {
  private static List<Measurement> logs(double... logarithms) {
    Recorder recorder = new Recorder("kv", "", 1);
    Arrays.stream(logarithms).forEach(each -> recorder.add("time", "ms", Math.exp(each)));
    return recorder.taken();
  }

  private static List<Measurement> process(String what, List<Double> samples) {
    Recorder recorder = new Recorder("kv", "", 1);
    recorder.add(what, "ms", samples);
    return recorder.taken();
  }

  private static Estimate ratio(
      List<Measurement> before, List<Measurement> after, double noise, int family) {
    return Estimate.unpaired(after, before, noise, Estimate.ERROR / family);
  }

  @ParameterizedTest
  @CsvSource({
    "peak heap, worse, worse",
    "wall time, not resolved, worse",
    "longest pause, not resolved, not resolved"
  })
  void assumedNoiseFollowsFromTheFigure(String what, String byHalf, String doubled) {
    List<Measurement> before = process(what, List.of(10.0));
    assertThat(ratio(before, process(what, List.of(15.0)), 0.1, 1).verdict()).isEqualTo(byHalf);
    assertThat(ratio(before, process(what, List.of(20.0)), 0.1, 1).verdict()).isEqualTo(doubled);
  }

  @Test
  void withoutAssumedNoiseTheIntervalIsWelchs() {
    // Each side has variance 0.01, so there are 4 degrees of freedom, and t is 2.7764.
    Estimate ratio = ratio(logs(0, 0.1, 0.2), logs(1, 1.1, 1.2), 0, 1);
    double margin = 2.7764 * Math.sqrt(0.02 / 3);
    assertThat(Math.log(ratio.value())).isCloseTo(1, within(1e-9));
    assertThat(Math.log(ratio.low())).isCloseTo(1 - margin, within(1e-4));
    assertThat(Math.log(ratio.high())).isCloseTo(1 + margin, within(1e-4));
  }

  @Test
  void differenceThatIsClearAloneIsNotAmongManyComparisons() {
    List<Measurement> before = logs(0, 0.1, 0.2);
    List<Measurement> after = logs(0.3, 0.4, 0.5);
    assertThat(ratio(before, after, 0, 1).verdict()).isEqualTo("worse");
    assertThat(ratio(after, before, 0, 1).verdict()).isEqualTo("better");
    assertThat(ratio(before, after, 0, 50).verdict()).isEqualTo("not resolved");
  }

  @Test
  void manySamplesOfOneProcessAreOneObservation() {
    List<Measurement> before = process("time", Collections.nCopies(1000, 10.0));
    List<Measurement> after = process("time", Collections.nCopies(1000, 13.0));
    assertThat(ratio(before, after, 0.1, 1).verdict()).isEqualTo("not resolved");
    assertThat(ratio(before, after, 0, 1).hasInterval()).isFalse();
  }

  @Test
  void driftBetweenFoldersRarelyLooksLikeADifference() {
    Random random = new Random(1);
    int allowed = 0;
    int ignored = 0;
    for (int i = 0; i < 400; i++) {
      List<Measurement> before = drifted(random);
      List<Measurement> after = drifted(random);
      allowed += ratio(before, after, 0.1, 1).isClear() ? 1 : 0;
      ignored += ratio(before, after, 0, 1).isClear() ? 1 : 0;
    }
    assertThat(allowed).isLessThan(28);
    assertThat(ignored).isGreaterThan(80);
  }

  private static List<Measurement> drifted(Random random) {
    double drift = random.nextGaussian(0, 0.1);
    return logs(random.doubles(11).map(unused -> random.nextGaussian(drift, 0.15)).toArray());
  }
}
