package dev.gharial.runtime.telemetry;

import java.util.Arrays;

/** All the observers of a heap, as one. */
public final class Observers implements Observer {
  private volatile Observer[] all = {};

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
  public synchronized void paused(Pause kind, long startNanos, long durationNanos) {
    for (Observer each : all) {
      each.paused(kind, startNanos, durationNanos);
    }
  }
}
