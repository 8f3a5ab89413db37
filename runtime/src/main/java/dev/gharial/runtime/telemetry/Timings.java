package dev.gharial.runtime.telemetry;

/** A count of durations, with their sum and the longest. */
public record Timings(long count, long parallel, long nanos, long maxNanos, long cpuNanos) {
  /** The running form, which a pause can add to without allocating. */
  static final class Tally {
    private long count;
    private long parallel;
    private long nanos;
    private long maxNanos;
    private long cpuNanos;

    void add(long duration, long cpu, boolean inParallel) {
      count++;
      parallel += inParallel ? 1 : 0;
      nanos += duration;
      maxNanos = Math.max(maxNanos, duration);
      cpuNanos += cpu;
    }

    Timings timings() {
      return new Timings(count, parallel, nanos, maxNanos, cpuNanos);
    }
  }

  public long meanNanos() {
    return count == 0 ? 0 : nanos / count;
  }
}
