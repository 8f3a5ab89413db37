package dev.gharial.lab.suite.bounds;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.suite.study.Workspace;
import dev.gharial.lab.workloads.PeakLive;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Whether each workload finishes with {@code -M} at 1.5 times its live data plus the nursery. */
public final class LimitStudy implements Study<LimitStudy.Attempt> {
  private static final String PREFIX = "bounds/limit/";
  private static final long NURSERY_BYTES = 4 << 20;
  private static final int HEAP_EXHAUSTED = 251;

  private final Preset preset;
  private final ToIntFunction<Workload> sizes;

  /**
   * One run under a limit.
   *
   * @param run null if the heap was exhausted
   */
  record Attempt(long peakLiveBytes, long limitBytes, @Nullable RunResult run) {}

  public LimitStudy(Preset preset, ToIntFunction<Workload> sizes) {
    this.preset = preset;
    this.sizes = sizes;
  }

  @Override
  public List<Step<Attempt>> steps() {
    return Bounds.inRounds(preset, Workloads.all().stream().map(this::step).toList());
  }

  private Step<Attempt> step(Workload workload) {
    String name = workload.name();
    int size = sizes.applyAsInt(workload);
    return new Step<>(
        PREFIX + name,
        1,
        WorkloadRuns.estimate(name).multipliedBy(2),
        workspace -> attempt(workspace, name, size, PeakLive.bytes(name, size, 0)));
  }

  static Attempt attempt(Workspace workspace, String workload, int size, long liveBytes)
      throws StepFailedException, IOException, InterruptedException {
    long limit = liveBytes * 3 / 2 + NURSERY_BYTES;
    Step.Action<RunResult> action =
        Bounds.run(workload, size, "+RTS", "--nonmoving-gc", "-A" + NURSERY_BYTES, "-M" + limit);
    try {
      return new Attempt(liveBytes, limit, action.run(workspace));
    } catch (StepFailedException e) {
      if (e.exitedWith(HEAP_EXHAUSTED)) {
        return new Attempt(liveBytes, limit, null);
      }
      throw e;
    }
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public Optional<String> onRequest() {
    return Optional.of("^" + PREFIX);
  }

  @Override
  public List<Section> sections(List<Measured<Attempt>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart = Experiment.bars("The heap under -M", "workload", "memory", "MB");
    List<List<String>> rows = new ArrayList<>();
    for (Workload workload : Workloads.all()) {
      String name = workload.name();
      Goal goal = new Goal(name + ": runs that finish within -M", Relation.AT_LEAST, 100, "%");
      List<Attempt> attempts = Measured.of(results, PREFIX + name);
      if (attempts.isEmpty()) {
        chart.target(goal.notMeasured(Bounds.NOT_RUN));
        continue;
      }
      Attempt first = attempts.getFirst();
      List<RunResult> runs =
          attempts.stream().flatMap(attempt -> Stream.ofNullable(attempt.run())).toList();
      long within = runs.stream().filter(run -> run.peakHeapBytes() <= first.limitBytes()).count();
      Spread live = Spread.of(first.peakLiveBytes() / 1e6);
      Spread limit = Spread.of(first.limitBytes() / 1e6);
      chart.point("peak live data", name, live).point("-M", name, limit);
      String finished = runs.size() + " of " + attempts.size();
      List<String> row = new ArrayList<>(List.of(name, live.text(), limit.text(), finished));
      if (runs.isEmpty()) {
        row.addAll(List.of("-", "-", "-"));
      } else {
        Spread heap = Bounds.megabytes(runs, RunResult::peakHeapBytes);
        chart.point("peak heap", name, heap);
        row.add(heap.text());
        row.add(Spread.of(runs, RunResult::maxPauseMs).text());
        row.add(Spread.of(runs, run -> run.wallMs() / 1000).text());
      }
      rows.add(row);
      chart.target(
          goal.judge(
              100.0 * within / attempts.size(),
              "%s finished, and %s kept their peak heap within %s MB"
                  .formatted(finished, within, Figures.number(limit.median()))));
    }
    Table table =
        new Table(
            "Under -M; noise floor " + Bounds.noiseFloor(noiseFloorMs),
            List.of(
                "workload",
                "peak live (MB)",
                "-M (MB)",
                "finished",
                "peak heap (MB)",
                "longest pause (ms)",
                "wall (s)"),
            rows);
    String note =
        "The non-moving collector runs with -M at 1.5 times the peak live data plus the nursery of"
            + " 4 MiB. The peak is in object bytes, worked out from the workload's definition."
            + " A run that exhausts the heap misses the target, and has no other figures.";
    String command = preset.command("^" + PREFIX);
    return List.of(
        new Section(
            "A tight heap limit",
            List.of(note),
            command,
            List.of(table),
            List.of(chart.build(command))));
  }
}
