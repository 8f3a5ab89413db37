package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.workloads.PeakLive;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whether each workload finishes with {@code -M} at 1.5 times its live data plus the nursery. */
public record LimitStudy(Preset preset) {
  private static final String PREFIX = "bounds/limit/";
  private static final long NURSERY_BYTES = 4 << 20;

  /**
   * One run under a limit.
   *
   * @param run null if the heap was exhausted
   */
  record Attempt(long peakLiveBytes, long limitBytes, @Nullable RunResult run) {
    boolean kept() {
      return run != null && run.peakHeapBytes() <= limitBytes;
    }
  }

  private static Step step(Workload workload) {
    String name = workload.name();
    int size = workload.defaultSize();
    return new Step(
        PREFIX + name,
        "",
        2 * Runs.seconds(name),
        workspace -> attempt(workspace, name, size, PeakLive.bytes(name, size, 0)));
  }

  static Attempt attempt(Workspace workspace, String workload, int size, long liveBytes)
      throws StepFailedException, IOException, InterruptedException {
    long limit = liveBytes * 3 / 2 + NURSERY_BYTES;
    try {
      JsonNode run =
          Runs.run(
              workspace, workload, "--size", "" + size, "+RTS", "-A" + NURSERY_BYTES, "-M" + limit);
      return new Attempt(liveBytes, limit, JsonFiles.convert(run, RunResult.class));
    } catch (StepFailedException e) {
      if (e.exitedWith(Runs.HEAP_EXHAUSTED)) {
        return new Attempt(liveBytes, limit, null);
      }
      throw e;
    }
  }

  public Study study() {
    return new Study(
            preset.choose(1, 5, 7), Workloads.all().stream().map(LimitStudy::step).toList())
        .withNoiseFloor()
        .section("A tight heap limit", preset.command("^" + PREFIX), this::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "The non-moving collector runs with -M at 1.5 times the peak live data plus the nursery"
            + " of 4 MiB. The peak is in object bytes, worked out from the workload's"
            + " definition. A run that exhausts the heap misses the target, and has no figures.");
    digest.table(Metric.MAX_PAUSE, Metric.WALL, Metric.CPU, Metric.PEAK_HEAP, Metric.RESIDENT);
    Experiment.Builder chart = digest.bars(Metric.PEAK_HEAP);
    for (String step : results.steps(PREFIX)) {
      String name = step.substring(PREFIX.length());
      List<Attempt> attempts = results.of(step, Attempt.class);
      chart.point("peak live data", name, Spread.of(attempts.getFirst().peakLiveBytes() / 1e6));
      chart.point("-M", name, Spread.of(attempts.getFirst().limitBytes() / 1e6));
      long kept = attempts.stream().filter(Attempt::kept).count();
      double percent = 100.0 * kept / attempts.size();
      // A count of these runs, which is exact.
      digest.target(
          new Goal(name + ": runs that finish within -M", Relation.AT_LEAST, 100, "%"),
          new Estimate(percent, percent, percent, attempts.size()),
          kept + " of " + attempts.size());
    }
  }
}
