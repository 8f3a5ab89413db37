package dev.gharial.lab.jmh;

import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;

/** One way to do a piece of work, and what its turns took in the current iteration. */
final class Side {
  /** Does the work once. */
  @FunctionalInterface
  interface Trial {
    /**
     * Sets up, times the work alone, checks it, and returns the nanoseconds for each unit.
     *
     * @param thorough whether to check all that it left in memory, which may take far longer
     */
    double run(boolean thorough);
  }

  /** It has no comma, which would break the JSON that JMH writes. */
  final String name;

  final String unit;
  final Trial trial;
  final List<Double> turns = new ArrayList<>();

  Side(String name, String unit, Trial trial) {
    this.name = name;
    this.unit = unit;
    this.trial = trial;
  }

  /**
   * Runs trials until {@code leastNanos} have passed. The first finds the caches as another side
   * left them, so it counts only if it is the only one.
   */
  void takeTurn(long leastNanos) {
    long end = System.nanoTime() + leastNanos;
    double first = trial.run(false);
    double sum = 0;
    int later = 0;
    for (; System.nanoTime() - end < 0; later++) {
      sum += trial.run(false);
    }
    turns.add(later == 0 ? first : sum / later);
  }

  /** There must have been a turn. */
  Spread spread() {
    return Spread.of(turns, Double::doubleValue);
  }
}
