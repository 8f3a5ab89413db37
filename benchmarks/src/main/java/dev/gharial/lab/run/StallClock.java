package dev.gharial.lab.run;

/** Run at the end of each operation, records the time since the end of the one before. */
final class StallClock implements Runnable {
  private final Durations stalls = new Durations();
  private boolean started;
  private long previousNanos;

  @Override
  public void run() {
    long now = System.nanoTime();
    if (started) {
      stalls.record(now - previousNanos);
    }
    started = true;
    previousNanos = now;
  }

  Durations stalls() {
    return stalls;
  }
}
