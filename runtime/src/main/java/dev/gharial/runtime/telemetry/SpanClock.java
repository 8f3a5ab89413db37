package dev.gharial.runtime.telemetry;

import dev.gharial.kernels.memory.Usage;

/** Times the stretches of non-moving cycles, and tells an observer. The caller does the locking. */
public final class SpanClock {
  private final Observer observer;
  private final boolean timesCpu;
  private boolean open;
  private long spanStart;
  private long stepStart;
  private long stepEnd;
  private long workNanos;
  private long cpuNanos;

  public SpanClock(Observer observer, boolean timesCpu) {
    this.observer = observer;
    this.timesCpu = timesCpu;
  }

  /** Work begins on this thread, and a span with it unless one is open. */
  public void beginStep() {
    stepStart = System.nanoTime();
    if (!open) {
      open = true;
      spanStart = stepStart;
      observer.spanBegan();
    }
    cpuNanos -= timesCpu ? Usage.threadCpuNanos() : 0;
  }

  public void endStep() {
    cpuNanos += timesCpu ? Usage.threadCpuNanos() : 0;
    stepEnd = System.nanoTime();
    workNanos += stepEnd - stepStart;
  }

  /** Reports the steps since the last call as one span. */
  public void endSpan(Span span) {
    observer.spanEnded(span, spanStart, stepEnd, workNanos, cpuNanos);
    open = false;
    workNanos = 0;
    cpuNanos = 0;
  }
}
