package dev.gharial.lab.special;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Samples several sides in turn, so that a drift in the machine's speed favours none. */
final class Rounds {
  private Rounds() {}

  /** Samples each side once in a round. Every other round goes in reverse. */
  static <T> List<Sample> take(int rounds, List<T> sides, Function<T, Sample> sample) {
    List<Sample> samples = new ArrayList<>();
    for (int round = 0; round < rounds; round++) {
      for (T side : round % 2 == 0 ? sides : sides.reversed()) {
        samples.add(sample.apply(side));
      }
    }
    return samples;
  }
}
