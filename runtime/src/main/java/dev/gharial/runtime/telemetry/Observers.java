package dev.gharial.runtime.telemetry;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** All the observers of a heap, as one. */
public final class Observers implements Observer {
  private volatile Observer[] all = {};

  /** Read without the lock, by a thread that only asks whether it is itself. */
  private @Nullable Thread listener;

  public Observers() {}

  public synchronized void add(Observer observer) {
    Observer[] more = Arrays.copyOf(all, all.length + 1);
    more[more.length - 1] = observer;
    all = more;
  }

  @Override
  public void collectionBegan() {
    for (Observer each : all) {
      each.collectionBegan();
    }
  }

  @Override
  public void spanBegan() {
    for (Observer each : all) {
      each.spanBegan();
    }
  }

  @Override
  public void pauseBegan() {
    requireNoListener();
    for (Observer each : all) {
      each.pauseBegan();
    }
  }

  @Override
  public void collected(CollectionRecord collection) {
    for (Observer each : all) {
      each.collected(collection);
    }
  }

  @Override
  public void spanEnded(Span span, long startNanos, long endNanos, long workNanos, long cpuNanos) {
    for (Observer each : all) {
      each.spanEnded(span, startNanos, endNanos, workNanos, cpuNanos);
    }
  }

  @Override
  public void majorEnded(Residency residency) {
    for (Observer each : all) {
      each.majorEnded(residency);
    }
  }

  @Override
  public void memoryReturned(long heldBytes, long totalReturnedBytes) {
    for (Observer each : all) {
      each.memoryReturned(heldBytes, totalReturnedBytes);
    }
  }

  @Override
  public synchronized void paused(Pause kind, long startNanos, long durationNanos) {
    listener = Thread.currentThread();
    try {
      for (Observer each : all) {
        each.paused(kind, startNanos, durationNanos);
      }
    } finally {
      listener = null;
    }
  }

  /** Refuses a thread that is being told of a pause, which would otherwise wait for itself. */
  public void requireNoListener() {
    if (Thread.currentThread().equals(listener)) {
      throw new IllegalStateException("a pause listener cannot use its heap");
    }
  }
}
