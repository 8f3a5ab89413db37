package dev.gharial.lab.run;

/**
 * The response times of a run at a fixed rate, each from when its operation was due.
 *
 * @param rate the operations a second that each mutator was asked for
 * @param achievedRate what the slowest mutator managed over the whole run
 * @param count the operations measured, on all mutators
 */
public record Responses(
    int rate,
    double achievedRate,
    long count,
    double p50Ms,
    double p90Ms,
    double p99Ms,
    double p999Ms,
    double p9999Ms,
    double maxMs) {

  static Responses of(int rate, double achievedRate, Durations times) {
    return new Responses(
        rate,
        achievedRate,
        times.count(),
        times.percentileMs(50),
        times.percentileMs(90),
        times.percentileMs(99),
        times.percentileMs(99.9),
        times.percentileMs(99.99),
        times.maxMs());
  }
}
