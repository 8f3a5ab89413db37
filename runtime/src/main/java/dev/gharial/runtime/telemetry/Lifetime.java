package dev.gharial.runtime.telemetry;

import dev.gharial.kernels.memory.Usage;
import org.jspecify.annotations.Nullable;

/** When a heap began to open, had opened, began to close and had closed. */
public final class Lifetime {
  private final boolean timesCpu;
  private final Time began;
  private @Nullable Time opened;
  private @Nullable Time closing;
  private @Nullable Time closed;

  /** A moment or a duration, by the clock and in the processor time of the process. */
  public record Time(long wallNanos, long cpuNanos) {
    Time minus(Time other) {
      return new Time(wallNanos - other.wallNanos, cpuNanos - other.cpuNanos);
    }

    /** Clocks that are read apart can make a remainder slightly negative. */
    Time orZero() {
      return new Time(Math.max(wallNanos, 0), Math.max(cpuNanos, 0));
    }
  }

  /** How long opening took, how long closing took, and the whole life so far. */
  public record Times(Time init, Time exit, Time total) {}

  public Lifetime(boolean timesCpu) {
    this.timesCpu = timesCpu;
    began = now();
  }

  private Time now() {
    return new Time(System.nanoTime(), timesCpu ? Usage.processCpuNanos() : 0);
  }

  Time began() {
    return began;
  }

  public synchronized void opened() {
    opened = now();
  }

  public synchronized void closing() {
    if (closed == null) {
      closing = now();
    }
  }

  public synchronized void closed() {
    if (closed == null) {
      closed = now();
    }
  }

  public synchronized Times times() {
    Time end = closed == null ? now() : closed;
    return new Times(
        (opened == null ? end : opened).minus(began),
        end.minus(closed == null || closing == null ? end : closing),
        end.minus(began));
  }
}
