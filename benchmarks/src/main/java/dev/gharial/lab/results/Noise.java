package dev.gharial.lab.results;

import java.util.List;

/**
 * How much a kind of figure is taken to vary when nothing has changed, as standard deviations of
 * its logarithm, in multiples of the machine's noise.
 *
 * @param betweenRuns shared by all the processes of one run of the lab, so that no number of
 *     repeats averages it away
 * @param betweenProcesses the least that is assumed, however well a few processes happen to agree
 */
record Noise(double betweenRuns, double betweenProcesses) {
  /** One unlucky time slice sets these. */
  private static final List<String> TAILS =
      List.of(
          Metric.STALL.label,
          Metric.P99_PAUSE.label,
          Metric.P99_STOPPED.label,
          Metric.MAX_PAUSE.label,
          Metric.P99_RESPONSE.label,
          "cost",
          "noise floor");

  /** These depend on the machine's speed only through the race with the concurrent collector. */
  private static final List<String> SIZES =
      List.of(Metric.PEAK_HEAP.label, Metric.RESIDENT.label, Metric.ALLOCATED.label, "size");

  static Noise of(String what) {
    return SIZES.contains(what) ? new Noise(0, 1) : new Noise(1, TAILS.contains(what) ? 5 : 1.5);
  }
}
