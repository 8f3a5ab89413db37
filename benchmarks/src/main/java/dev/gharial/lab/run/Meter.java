package dev.gharial.lab.run;

import dev.gharial.lab.process.ProcessUsage;
import dev.gharial.lab.replay.Replay;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Statistics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What is measured of any run, be it a workload's or a lazy program's.
 *
 * @param <T> what the work gives
 */
final class Meter<T> {
  final T outcome;

  private final PauseRecorder recorder = new PauseRecorder();
  private final Statistics start;
  private final Statistics totals;
  private final @Nullable Double cpuMs;
  private final @Nullable Long peakResidentBytes;
  private final @Nullable List<MemorySample> memory;

  /** What ran, and what it gave. */
  record Subject(
      String name,
      @Nullable Integer size,
      @Nullable Long seed,
      int mutators,
      HeapOptions options,
      @Nullable String checksum,
      Replay.@Nullable Ending ending) {}

  /**
   * What the mutators saw on their own clocks.
   *
   * @param times the response times if there are {@code responses}, and else the stalls, if any
   */
  record Timing(
      long startNanos, long endNanos, @Nullable Durations times, @Nullable Responses responses) {}

  /** Does the work, and counts nothing that the heap did before or does afterwards. */
  Meter(Heap heap, @Nullable Duration sampleInterval, Supplier<T> work) {
    try (MemorySampler sampler =
        sampleInterval == null ? null : new MemorySampler(sampleInterval, ms -> sample(heap, ms))) {
      heap.onPause(recorder);
      start = heap.statistics();
      Duration before = ProcessUsage.cpuTime();
      outcome = work.get();
      Duration after = ProcessUsage.cpuTime();
      recorder.stop();
      cpuMs =
          before == null || after == null ? null : Durations.toMs(after.minus(before).toNanos());
      totals = heap.statistics();
      memory = sampler == null ? null : sampler.settle();
      peakResidentBytes = ProcessUsage.peakResidentBytes();
    }
  }

  private static MemorySample sample(Heap heap, long ms) {
    Statistics now = heap.statistics();
    return new MemorySample(ms, now.heapBytes(), now.liveBytes(), ProcessUsage.residentBytes());
  }

  Run run(Subject subject, Timing timing) {
    Replay.Ending ending = subject.ending();
    Durations pauses = recorder.durations();
    Durations stalls = timing.responses() == null ? timing.times() : null;
    long startEpochMillis =
        System.currentTimeMillis() - (System.nanoTime() - timing.startNanos()) / 1_000_000;
    RunResult result =
        new RunResult(
            RunResult.FORMAT_VERSION,
            subject.name(),
            subject.size(),
            subject.seed(),
            subject.mutators(),
            subject.options().flags(),
            subject.checksum(),
            Durations.toMs(timing.endNanos() - timing.startNanos()),
            (double) (startEpochMillis - ProcessUsage.startEpochMillis()),
            cpuMs,
            pauses.maxMs(),
            pauses.percentileMs(99),
            pauses.percentileMs(50),
            pauses.totalMs(),
            pauses.count(),
            stalls == null ? null : stalls.maxMs(),
            totals.allocatedBytes() - start.allocatedBytes(),
            totals.copiedBytes() - start.copiedBytes(),
            totals.maxLiveBytes(),
            totals.peakHeapBytes(),
            peakResidentBytes,
            totals.minorCollections() - start.minorCollections(),
            totals.majorCollections() - start.majorCollections(),
            timing.responses(),
            recorder.timeline(timing.startNanos()),
            recorder.stopTheWorld().percentileMs(99),
            memory,
            ending == null ? null : ending.objects(),
            ending == null ? null : ending.fullCollectionMs(),
            ending == null ? null : ending.ghcCollectionMs());
    List<Histogram> histograms = new ArrayList<>();
    histograms.add(pauses.tagged("pause"));
    histograms.add((stalls == null ? new Durations() : stalls).tagged("stall"));
    if (timing.responses() != null && timing.times() != null) {
      histograms.add(timing.times().tagged("response"));
    }
    return new Run(result, startEpochMillis, histograms);
  }
}
