package dev.gharial.runtime.telemetry;

import java.util.Arrays;

/** The running totals of one heap. All methods are thread-safe. */
public final class Counters {
  private Pause.Sink[] sinks = {};
  private long minorCollections;
  private long majorCollections;
  private long copyingCollections;
  private long copiedBytes;
  private long liveBytes;
  private long maxLiveBytes;
  private long pauses;
  private long totalPauseNanos;
  private long maxPauseNanos;
  private long concurrentNanos;

  /** The totals at one moment. */
  public record Totals(
      long minorCollections,
      long majorCollections,
      long copiedBytes,
      long liveBytes,
      long maxLiveBytes,
      long pauses,
      long totalPauseNanos,
      long maxPauseNanos,
      long concurrentNanos) {}

  public Counters() {}

  public synchronized void addSink(Pause.Sink sink) {
    sinks = Arrays.copyOf(sinks, sinks.length + 1);
    sinks[sinks.length - 1] = sink;
  }

  public synchronized void addPause(Pause kind, long startNanos, long durationNanos) {
    pauses++;
    totalPauseNanos += durationNanos;
    maxPauseNanos = Math.max(maxPauseNanos, durationNanos);
    for (Pause.Sink sink : sinks) {
      sink.paused(kind, startNanos, durationNanos);
    }
  }

  /** Changes whenever objects may have moved. */
  public synchronized long collections() {
    return copyingCollections;
  }

  public synchronized void addCopied(long bytes) {
    copyingCollections++;
    copiedBytes += bytes;
  }

  public synchronized void addMinor() {
    minorCollections++;
  }

  public synchronized void addMajor(long foundLiveBytes) {
    majorCollections++;
    liveBytes = foundLiveBytes;
    maxLiveBytes = Math.max(maxLiveBytes, foundLiveBytes);
  }

  public synchronized void addConcurrent(long nanos) {
    concurrentNanos += nanos;
  }

  public synchronized Totals totals() {
    return new Totals(
        minorCollections,
        majorCollections,
        copiedBytes,
        liveBytes,
        maxLiveBytes,
        pauses,
        totalPauseNanos,
        maxPauseNanos,
        concurrentNanos);
  }
}
