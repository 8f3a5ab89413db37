package dev.gharial.lab.run;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Statistics;
import java.time.Duration;

/** Runs a lazy program on a new heap and gathers the measurements. */
public final class ProgramRunner {
  private ProgramRunner() {}

  /** Runs {@code plan}. The heap is closed by the time this returns or throws. */
  public static Run run(ProgramPlan plan, Appendable out, Appendable err) {
    PauseRecorder recorder = new PauseRecorder();
    Durations pauses = recorder.durations();
    Statistics statistics;
    Duration cpuBefore;
    Duration cpuAfter;
    long startEpochMillis;
    long start;
    long wallNanos;
    try (Heap heap = Heap.open(plan.options())) {
      heap.onPause(recorder);
      cpuBefore = ProcessUsage.cpuTime();
      startEpochMillis = System.currentTimeMillis();
      start = System.nanoTime();
      plan.program().run(heap, out, err, plan.arguments());
      wallNanos = System.nanoTime() - start;
      cpuAfter = ProcessUsage.cpuTime();
      statistics = heap.statistics();
    }
    RunResult result =
        new RunResult(
            RunResult.FORMAT_VERSION,
            plan.name(),
            plan.size(),
            plan.seed(),
            plan.options().capabilities(),
            plan.options().flags(),
            null,
            Durations.toMs(wallNanos),
            (double) (startEpochMillis - ProcessUsage.startEpochMillis()),
            cpuBefore == null || cpuAfter == null
                ? null
                : Durations.toMs(cpuAfter.minus(cpuBefore).toNanos()),
            pauses.maxMs(),
            pauses.percentileMs(99),
            pauses.percentileMs(50),
            pauses.totalMs(),
            pauses.count(),
            null,
            statistics.allocatedBytes(),
            statistics.copiedBytes(),
            statistics.maxLiveBytes(),
            statistics.peakHeapBytes(),
            ProcessUsage.peakResidentBytes(),
            statistics.minorCollections(),
            statistics.majorCollections(),
            null,
            recorder.timeline(start));
    return new Run(
        result,
        startEpochMillis,
        pauses.histogram(),
        new Durations().histogram(),
        new Durations().histogram());
  }
}
