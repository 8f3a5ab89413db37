package dev.gharial.runtime.telemetry;

/**
 * Durations, kept to within 1% in a fixed array, so that a pause can add one without allocating.
 */
public final class Histogram {
  private static final int PRECISION_BITS = 7;

  /** Durations from 2^42 ns, over an hour, share the last bucket. */
  private static final long LONGEST = (1L << 42) - 1;

  private final long[] counts = new long[bucketOf(LONGEST) + 1];
  private long count;
  private long max;

  Histogram() {}

  private static int bucketOf(long nanos) {
    int shift = Math.max(Long.SIZE - Long.numberOfLeadingZeros(nanos) - PRECISION_BITS - 1, 0);
    return (shift << PRECISION_BITS) + (int) (nanos >>> shift);
  }

  private static long highestIn(int bucket) {
    int shift = Math.max((bucket >> PRECISION_BITS) - 1, 0);
    return (bucket - ((long) shift << PRECISION_BITS) + 1 << shift) - 1;
  }

  void add(long nanos) {
    counts[bucketOf(Math.clamp(nanos, 0, LONGEST))]++;
    count++;
    max = Math.max(max, nanos);
  }

  Histogram copy() {
    Histogram copy = new Histogram();
    System.arraycopy(counts, 0, copy.counts, 0, counts.length);
    copy.count = count;
    copy.max = max;
    return copy;
  }

  /** The duration that this percentage of all are no longer than, rounded up; 0 with none. */
  long percentile(double percent) {
    long rank = Math.max((long) Math.ceil(percent * (double) count / 100), 1);
    for (int bucket = 0; bucket < counts.length - 1; bucket++) {
      rank -= counts[bucket];
      if (rank <= 0) {
        return Math.min(highestIn(bucket), max);
      }
    }
    return max;
  }
}
