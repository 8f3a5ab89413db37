package dev.gharial.lab.stress;

import dev.gharial.runtime.Statistics;
import java.util.List;

/**
 * What a trial did, if it did not fail.
 *
 * @param trace a hash of the phase that each step left the collector in, and of what it copied
 * @param exhausted whether it ended early, at its {@code -M}
 * @param exhaustions for each that a tight trial met, the share of the limit that its model took
 */
record Outcome(
    long steps,
    long minorCollections,
    long majorCollections,
    long trace,
    boolean exhausted,
    List<Double> exhaustions) {
  Outcome(long steps, long minorCollections, long majorCollections, long trace, boolean exhausted) {
    this(steps, minorCollections, majorCollections, trace, exhausted, List.of());
  }

  Outcome with(List<Double> met) {
    return new Outcome(steps, minorCollections, majorCollections, trace, exhausted, met);
  }

  static Outcome of(Statistics statistics, long steps, long phases, boolean exhausted) {
    return new Outcome(
        steps,
        statistics.minorCollections(),
        statistics.majorCollections(),
        (phases * 31 + statistics.copiedBytes()) * 31 + statistics.allocatedBytes(),
        exhausted);
  }
}
