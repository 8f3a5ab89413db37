package dev.gharial.lab.run;

import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * A histogram of durations in nanoseconds, to three digits, with their exact maximum and total.
 * Recording allocates nothing. Only one thread at a time may use it.
 */
final class Durations {
  /** Anything longer goes into the last bucket, since growing the histogram would allocate. */
  private static final long HIGHEST_NANOS = TimeUnit.HOURS.toNanos(1);

  private final Histogram histogram = new Histogram(HIGHEST_NANOS, 3);
  private long maxNanos;
  private long totalNanos;

  void record(long nanos) {
    histogram.recordValue(Math.clamp(nanos, 0, HIGHEST_NANOS));
    maxNanos = Math.max(maxNanos, nanos);
    totalNanos += nanos;
  }

  void add(Durations other) {
    histogram.add(other.histogram);
    maxNanos = Math.max(maxNanos, other.maxNanos);
    totalNanos += other.totalNanos;
  }

  long count() {
    return histogram.getTotalCount();
  }

  double maxMs() {
    return toMs(maxNanos);
  }

  double totalMs() {
    return toMs(totalNanos);
  }

  /** The histogram rounds up to a bucket's end, which must not pass the exact maximum. */
  double percentileMs(double percentile) {
    return toMs(Math.min(histogram.getValueAtPercentile(percentile), maxNanos));
  }

  Histogram tagged(String tag) {
    histogram.setTag(tag);
    return histogram;
  }

  static double toMs(long nanos) {
    return nanos / 1e6;
  }
}
