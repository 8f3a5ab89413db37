package dev.gharial.lab.run;

import java.util.function.LongSupplier;

/**
 * Run at the end of each operation, records its response time and waits until the next is due.
 *
 * <p>The schedule is fixed when the first operation, which includes the workload's set-up, ends. A
 * response time runs from when the operation was due, not from when it began, so a pause counts
 * against every operation that queued behind it.
 */
final class Pacer implements Runnable {
  private final double intervalNanos;
  private final LongSupplier clock;
  private final Runnable whileWaiting;
  private final Durations responses;
  private long scheduled;
  private long originNanos;
  private long dueNanos;
  private long lastEndNanos;

  /** {@code whileWaiting} must poll for safepoints, or an idle mutator would hold up the rest. */
  Pacer(int rate, Durations responses, LongSupplier clock, Runnable whileWaiting) {
    intervalNanos = 1e9 / rate;
    this.responses = responses;
    this.clock = clock;
    this.whileWaiting = whileWaiting;
  }

  @Override
  public void run() {
    long now = clock.getAsLong();
    if (scheduled == 0) {
      originNanos = now;
    } else {
      responses.record(now - dueNanos);
    }
    lastEndNanos = now;
    dueNanos = originNanos + (long) (scheduled * intervalNanos);
    scheduled++;
    while (now - dueNanos < 0) {
      whileWaiting.run();
      now = clock.getAsLong();
    }
  }

  /** Operations a second: the rate asked for, or less if the run ended behind its schedule. */
  double achievedRate() {
    long measured = responses.count();
    double nanos = Math.max((double) (lastEndNanos - originNanos), measured * intervalNanos);
    return measured == 0 ? 0 : measured * 1e9 / nanos;
  }
}
