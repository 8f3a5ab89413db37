package dev.gharial.runtime.telemetry;

import java.util.concurrent.atomic.AtomicInteger;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;

/** The flight recorder's events of one heap. Each is used again, so a pause allocates none. */
final class FlightObserver implements Observer {
  private static final AtomicInteger HEAPS = new AtomicInteger();

  private final int heap = HEAPS.incrementAndGet();
  private final CollectionEvent collectionEvent = new CollectionEvent();
  private final PhaseEvent phaseEvent = new PhaseEvent();
  private final ResidencyEvent residencyEvent = new ResidencyEvent();

  @SuppressWarnings("ThreadLocalUsage")
  private final ThreadLocal<PauseEvent> pauseEvents = ThreadLocal.withInitial(PauseEvent::new);

  @Category("Gharial")
  @StackTrace(false)
  abstract static class HeapEvent extends Event {
    @Label("Heap")
    @Description("Tells the heaps of one process apart")
    int heap;
  }

  @Name("dev.gharial.Pause")
  @Label("Pause")
  @Description("From a mutator's request to stop until it ran again")
  static final class PauseEvent extends HeapEvent {
    @Label("Kind")
    String kind = "";
  }

  @Name("dev.gharial.Collection")
  @Label("Copying Collection")
  static final class CollectionEvent extends HeapEvent {
    @Label("Kind")
    String kind = "";

    @Label("Generation")
    int generation;

    @Label("Threads")
    int threads;

    @Label("Copied")
    @DataAmount
    long copied;

    @Label("Heap Size")
    @DataAmount
    long heapSize;
  }

  @Name("dev.gharial.Phase")
  @Label("Non-moving Phase")
  @Description("Concurrent marking, a final synchronisation, or the concurrent sweep")
  static final class PhaseEvent extends HeapEvent {
    @Label("Phase")
    String phase = "";
  }

  @Name("dev.gharial.Residency")
  @Label("Residency")
  @Description("What a major collection found alive")
  static final class ResidencyEvent extends HeapEvent {
    @Label("Live")
    @DataAmount
    long live;
  }

  @Override
  public void collectionBegan() {
    collectionEvent.begin();
  }

  @Override
  public void spanBegan() {
    phaseEvent.begin();
  }

  @Override
  public void pauseBegan() {
    pauseEvents.get().begin();
  }

  @Override
  public void collected(CollectionRecord collection) {
    collectionEvent.kind = collection.kind.name();
    collectionEvent.generation = collection.generation;
    collectionEvent.threads = collection.threads;
    collectionEvent.copied = collection.copiedBytes;
    collectionEvent.heapSize = collection.heapBytes;
    commit(collectionEvent);
  }

  @Override
  public void spanEnded(Span span, long startNanos, long endNanos, long workNanos, long cpuNanos) {
    phaseEvent.phase = span.name();
    commit(phaseEvent);
  }

  @Override
  public void majorEnded(Residency residency) {
    residencyEvent.begin();
    residencyEvent.live = residency.liveBytes;
    commit(residencyEvent);
  }

  @Override
  public void paused(Pause kind, long startNanos, long durationNanos) {
    PauseEvent event = pauseEvents.get();
    event.kind = kind.name();
    commit(event);
  }

  private void commit(HeapEvent event) {
    event.heap = heap;
    event.end();
    event.commit();
  }
}
