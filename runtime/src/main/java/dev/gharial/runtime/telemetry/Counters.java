package dev.gharial.runtime.telemetry;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The running totals of one heap. All methods are thread-safe. */
public final class Counters implements Observer {
  private final Timings.Tally[] generations;
  private final Timings.Tally pauses = new Timings.Tally();
  private final Timings.Tally syncs = new Timings.Tally();
  private final Timings.Tally cycles = new Timings.Tally();
  private final Histogram pauseLengths = new Histogram();
  private final AtomicLongArray sparks = new AtomicLongArray(SparkFate.values().length);
  private final Residency most = new Residency();
  private long minorCollections;
  private long majorCollections;
  private long copiedBytes;
  private long parallelBytes;
  private long parallelMostBytes;
  private long parallelBalancedBytes;
  private long liveBytes;
  private long cumulativeLiveBytes;
  private long mostUsedBytes;

  /** The concurrent work of the cycle under way. */
  private long cycleNanos;

  private long cycleCpuNanos;

  /** The totals at one moment. */
  public record Totals(
      long minorCollections,
      long majorCollections,
      long copiedBytes,
      long liveBytes,
      Peaks peaks,
      Sharing sharing,
      List<Timings> generations,
      Timings pauses,
      Histogram pauseLengths,
      Timings syncs,
      Timings cycles,
      Map<SparkFate, Long> sparks) {}

  /**
   * The most that any major collection has found, the sum of what each found alive, and the most
   * memory in use after any collection.
   */
  public record Peaks(
      long liveBytes,
      long largeBytes,
      long compactBytes,
      long slopBytes,
      long cumulativeLiveBytes,
      long usedBytes) {}

  /** The bytes copied in parallel, by the busiest thread, and shared out evenly. */
  public record Sharing(long bytes, long mostBytes, long balancedBytes) {}

  public Counters(int generationCount) {
    generations = new Timings.Tally[generationCount];
    Arrays.setAll(generations, generation -> new Timings.Tally());
  }

  @Override
  public synchronized void paused(Pause kind, long startNanos, long durationNanos) {
    pauses.add(durationNanos, 0, false);
    pauseLengths.add(durationNanos);
  }

  @Override
  public synchronized void collected(CollectionRecord collection) {
    minorCollections += collection.kind == Pause.MAJOR ? 0 : 1;
    copiedBytes += collection.copiedBytes;
    mostUsedBytes = Math.max(mostUsedBytes, collection.heapBytes - collection.freeBytes);
    generations[collection.generation].add(
        collection.endNanos - collection.startNanos, collection.cpuNanos, collection.threads > 1);
    if (collection.threads > 1) {
      parallelBytes += collection.copiedBytes;
      parallelMostBytes += collection.mostCopiedBytes;
      parallelBalancedBytes += collection.balancedBytes();
    }
  }

  @Override
  public synchronized void spanEnded(
      Span span, long startNanos, long endNanos, long workNanos, long cpuNanos) {
    if (span == Span.SYNC) {
      syncs.add(workNanos, cpuNanos, false);
      return;
    }
    cycleNanos += workNanos;
    cycleCpuNanos += cpuNanos;
    if (span == Span.SWEEP) {
      cycles.add(cycleNanos, cycleCpuNanos, false);
      cycleNanos = 0;
      cycleCpuNanos = 0;
    }
  }

  @Override
  public synchronized void majorEnded(Residency residency) {
    majorCollections++;
    liveBytes = residency.liveBytes;
    cumulativeLiveBytes += liveBytes;
    most.liveBytes = Math.max(most.liveBytes, liveBytes);
    most.largeBytes = Math.max(most.largeBytes, residency.largeBytes);
    most.compactBytes = Math.max(most.compactBytes, residency.compactBytes);
    most.slopBytes = Math.max(most.slopBytes, residency.slopBytes);
  }

  public void addSpark(SparkFate fate) {
    sparks.incrementAndGet(fate.ordinal());
  }

  public long sparks(SparkFate fate) {
    return sparks.get(fate.ordinal());
  }

  public synchronized Totals totals() {
    return new Totals(
        minorCollections,
        majorCollections,
        copiedBytes,
        liveBytes,
        new Peaks(
            most.liveBytes,
            most.largeBytes,
            most.compactBytes,
            most.slopBytes,
            cumulativeLiveBytes,
            mostUsedBytes),
        new Sharing(parallelBytes, parallelMostBytes, parallelBalancedBytes),
        Stream.of(generations).map(Timings.Tally::timings).toList(),
        pauses.timings(),
        pauseLengths.copy(),
        syncs.timings(),
        cycles.timings(),
        Stream.of(SparkFate.values()).collect(Collectors.toMap(fate -> fate, this::sparks)));
  }
}
