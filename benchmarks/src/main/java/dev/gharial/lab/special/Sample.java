package dev.gharial.lab.special;

import dev.gharial.lab.harness.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * One measurement. The {@link Probe} says what the size counts, and gives the unit of the value.
 *
 * @param series which of the probe's alternatives was measured
 */
public record Sample(String series, int size, double value) {
  /** Samples each side once in a round, in the order of {@link Step#inTurn}. */
  static <T> List<Sample> inRounds(int rounds, List<T> sides, Function<T, Sample> sample) {
    List<Sample> samples = new ArrayList<>();
    for (int round = 1; round <= rounds; round++) {
      Step.inTurn(round, sides).forEach(side -> samples.add(sample.apply(side)));
    }
    return samples;
  }
}
