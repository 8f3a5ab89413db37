package dev.gharial.lab.run;

import dev.gharial.lab.replay.Replay;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Statistics;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What is measured of any run, be it a workload's or a lazy program's. */
final class Meter {
  private final HeapOptions options;
  private final @Nullable Duration sampleInterval;
  private final PauseRecorder recorder = new PauseRecorder();
  private @Nullable Double cpuMs;
  private @Nullable Statistics atStart;
  private @Nullable Statistics statistics;
  private @Nullable Long peakResidentBytes;
  private @Nullable List<MemorySample> memory;

  /** What ran, and what it gave. */
  record Subject(
      String name,
      @Nullable Integer size,
      @Nullable Long seed,
      int mutators,
      @Nullable String checksum,
      Replay.@Nullable Ending ending) {}

  /** What the mutators saw on their own clocks. */
  record Timing(
      long startNanos,
      long endNanos,
      @Nullable Durations stalls,
      Durations responseTimes,
      @Nullable Responses responses) {}

  Meter(HeapOptions options, @Nullable Duration sampleInterval) {
    this.sampleInterval = sampleInterval;
    this.options = options;
  }

  /** Does the work, and counts nothing that the heap did before or does afterwards. */
  <T> T measure(Heap heap, Supplier<T> work) {
    try (MemorySampler sampler =
        sampleInterval == null ? null : new MemorySampler(sampleInterval, ms -> sample(heap, ms))) {
      heap.onPause(recorder);
      atStart = heap.statistics();
      Duration before = ProcessUsage.cpuTime();
      T outcome = work.get();
      Duration after = ProcessUsage.cpuTime();
      recorder.stop();
      cpuMs =
          before == null || after == null ? null : Durations.toMs(after.minus(before).toNanos());
      statistics = heap.statistics();
      memory = sampler == null ? null : sampler.settle();
      peakResidentBytes = ProcessUsage.peakResidentBytes();
      return outcome;
    }
  }

  private static MemorySample sample(Heap heap, long ms) {
    Statistics now = heap.statistics();
    return new MemorySample(ms, now.heapBytes(), now.liveBytes(), ProcessUsage.residentBytes());
  }

  /** The run that {@link #measure} has finished. */
  Run run(Subject subject, Timing timing) {
    Statistics totals = Objects.requireNonNull(statistics);
    Statistics start = Objects.requireNonNull(atStart);
    Replay.Ending ending = subject.ending();
    Durations pauses = recorder.durations();
    Durations stalls = timing.stalls();
    long startEpochMillis =
        System.currentTimeMillis() - (System.nanoTime() - timing.startNanos()) / 1_000_000;
    RunResult result =
        new RunResult(
            RunResult.FORMAT_VERSION,
            subject.name(),
            subject.size(),
            subject.seed(),
            subject.mutators(),
            options.flags(),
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
    return new Run(
        result,
        startEpochMillis,
        pauses.histogram(),
        (stalls == null ? new Durations() : stalls).histogram(),
        timing.responseTimes().histogram());
  }
}
