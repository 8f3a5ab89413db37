package dev.gharial.lab.run;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Statistics;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What is measured of any run, be it a workload's or a lazy program's. */
final class Meter {
  private final HeapOptions options;
  private final @Nullable Duration sampleInterval;
  private final PauseRecorder recorder = new PauseRecorder();
  private @Nullable Double cpuMs;
  private @Nullable Statistics statistics;
  private @Nullable Long peakResidentBytes;
  private @Nullable List<MemorySample> memory;

  /** What ran. */
  record Subject(
      String name,
      @Nullable Integer size,
      @Nullable Long seed,
      int mutators,
      @Nullable String checksum) {}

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

  /** Does the work on a new heap, which is closed by the time this returns or throws. */
  <T> T measure(Function<Heap, T> work) {
    T outcome;
    try (Heap heap = Heap.open(options);
        MemorySampler sampler =
            sampleInterval == null
                ? null
                : new MemorySampler(sampleInterval, ms -> sample(heap, ms))) {
      heap.onPause(recorder);
      Duration before = ProcessUsage.cpuTime();
      outcome = work.apply(heap);
      Duration after = ProcessUsage.cpuTime();
      cpuMs =
          before == null || after == null ? null : Durations.toMs(after.minus(before).toNanos());
      statistics = heap.statistics();
      memory = sampler == null ? null : sampler.settle();
    }
    peakResidentBytes = ProcessUsage.peakResidentBytes();
    return outcome;
  }

  private static MemorySample sample(Heap heap, long ms) {
    Statistics now = heap.statistics();
    return new MemorySample(ms, now.heapBytes(), now.liveBytes(), ProcessUsage.residentBytes());
  }

  /** The run that {@link #measure} has finished. */
  Run run(Subject subject, Timing timing) {
    Statistics totals = Objects.requireNonNull(statistics);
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
            totals.allocatedBytes(),
            totals.copiedBytes(),
            totals.maxLiveBytes(),
            totals.peakHeapBytes(),
            peakResidentBytes,
            totals.minorCollections(),
            totals.majorCollections(),
            timing.responses(),
            recorder.timeline(timing.startNanos()),
            recorder.stopTheWorld().percentileMs(99),
            memory);
    return new Run(
        result,
        startEpochMillis,
        pauses.histogram(),
        (stalls == null ? new Durations() : stalls).histogram(),
        timing.responseTimes().histogram());
  }
}
