package dev.gharial.lab.run;

import dev.gharial.lab.run.MutatorThreads.Outcome;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Statistics;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Runs a plan on a new heap, checks its answer and gathers the measurements. */
public final class WorkloadRunner {
  private WorkloadRunner() {}

  /**
   * Runs {@code plan}. The heap is closed by the time this returns or throws.
   *
   * @throws ChecksumException if the mutators disagree with each other or with the known checksum
   */
  public static Run run(RunPlan plan) {
    PauseRecorder recorder = new PauseRecorder();
    Durations pauses = recorder.durations();
    List<Outcome> outcomes;
    Statistics statistics;
    Duration cpuBefore;
    Duration cpuAfter;
    try (Heap heap = Heap.open(plan.options())) {
      heap.onPause(recorder);
      cpuBefore = ProcessUsage.cpuTime();
      outcomes = MutatorThreads.run(plan, heap);
      cpuAfter = ProcessUsage.cpuTime();
      statistics = heap.statistics();
    }
    Long peakResidentBytes = ProcessUsage.peakResidentBytes();
    long checksum = agreedChecksum(plan, outcomes);

    Durations stalls = new Durations();
    Durations responses = new Durations();
    Integer rate = plan.rate();
    double achievedRate = outcomes.getFirst().achievedRate();
    long startNanos = outcomes.getFirst().startNanos();
    long endNanos = outcomes.getFirst().endNanos();
    for (Outcome outcome : outcomes) {
      stalls.add(outcome.stalls());
      responses.add(outcome.responses());
      achievedRate = Math.min(achievedRate, outcome.achievedRate());
      startNanos = Math.min(startNanos, outcome.startNanos());
      endNanos = Math.max(endNanos, outcome.endNanos());
    }
    long startEpochMillis =
        System.currentTimeMillis() - (System.nanoTime() - startNanos) / 1_000_000;

    RunResult result =
        new RunResult(
            RunResult.FORMAT_VERSION,
            plan.workload().name(),
            plan.size(),
            plan.seed(),
            plan.mutators(),
            plan.options().flags(),
            Long.toUnsignedString(checksum),
            Durations.toMs(endNanos - startNanos),
            (double) (startEpochMillis - ProcessUsage.startEpochMillis()),
            cpuBefore == null || cpuAfter == null
                ? null
                : Durations.toMs(cpuAfter.minus(cpuBefore).toNanos()),
            pauses.maxMs(),
            pauses.percentileMs(99),
            pauses.percentileMs(50),
            pauses.totalMs(),
            pauses.count(),
            plan.workload().hasOperations() && rate == null ? stalls.maxMs() : null,
            statistics.allocatedBytes(),
            statistics.copiedBytes(),
            statistics.maxLiveBytes(),
            statistics.peakHeapBytes(),
            peakResidentBytes,
            statistics.minorCollections(),
            statistics.majorCollections(),
            rate == null || responses.count() == 0
                ? null
                : Responses.of(rate, achievedRate, responses),
            recorder.timeline(startNanos));
    return new Run(
        result, startEpochMillis, pauses.histogram(), stalls.histogram(), responses.histogram());
  }

  private static long agreedChecksum(RunPlan plan, List<Outcome> outcomes) {
    String run = plan.workload().name() + " (size " + plan.size() + ", seed " + plan.seed() + ")";
    long checksum = outcomes.getFirst().checksum();
    for (Outcome outcome : outcomes) {
      if (outcome.checksum() != checksum) {
        throw new ChecksumException(
            "the mutators of "
                + run
                + " disagree: checksums "
                + Long.toUnsignedString(checksum)
                + " and "
                + Long.toUnsignedString(outcome.checksum()));
      }
    }
    OptionalLong known = Workloads.knownChecksum(plan.workload().name(), plan.size(), plan.seed());
    if (known.isPresent() && known.getAsLong() != checksum) {
      throw new ChecksumException(
          run
              + " gave checksum "
              + Long.toUnsignedString(checksum)
              + ", not "
              + Long.toUnsignedString(known.getAsLong()));
    }
    return checksum;
  }
}
