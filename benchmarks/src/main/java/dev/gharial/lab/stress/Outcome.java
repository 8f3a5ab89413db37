package dev.gharial.lab.stress;

import dev.gharial.runtime.Statistics;

/**
 * What a trial did, if it did not fail.
 *
 * @param trace a hash of the phase that each step left the collector in, and of what it copied
 * @param exhausted whether it ended early, at its {@code -M}
 */
record Outcome(
    long steps, long minorCollections, long majorCollections, long trace, boolean exhausted) {
  static Outcome of(Statistics statistics, long steps, long phases, boolean exhausted) {
    return new Outcome(
        steps,
        statistics.minorCollections(),
        statistics.majorCollections(),
        (phases * 31 + statistics.copiedBytes()) * 31 + statistics.allocatedBytes(),
        exhausted);
  }
}
