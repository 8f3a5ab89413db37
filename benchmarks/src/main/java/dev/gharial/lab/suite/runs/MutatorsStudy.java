package dev.gharial.lab.suite.runs;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.suite.study.Workspace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** Two mutators on one heap, with parallel copying and without. It has no target. */
public final class MutatorsStudy implements Study<RunResult> {
  private static final Duration ESTIMATE = Duration.ofSeconds(3);

  private static final List<Side> SIDES =
      List.of(
          new Side("binary-trees", 16, true),
          new Side("binary-trees", 16, false),
          new Side("kv", 100_000, true),
          new Side("kv", 100_000, false));

  private final Preset preset;

  private record Side(String workload, int size, boolean parallel) {
    String name() {
      return "mutators/" + workload + (parallel ? "/parallel" : "/serial");
    }

    List<String> arguments(Workspace workspace) {
      List<String> arguments = new ArrayList<>(List.of("run", workload, "--mutators", "2"));
      arguments.addAll(List.of("--size", Integer.toString(size)));
      arguments.addAll(List.of("--json", workspace.output().toString(), "+RTS", "-N2"));
      arguments.add(parallel ? "-qn2" : "-qg");
      return arguments;
    }
  }

  public MutatorsStudy(Preset preset) {
    this.preset = preset;
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(1, 2, 7); round++) {
      for (Side side : Step.inTurn(round, SIDES)) {
        if (preset == Preset.QUICK && !side.workload().equals("kv")) {
          continue;
        }
        Step.Action<RunResult> action =
            workspace -> WorkloadRuns.checked(workspace, side.arguments(workspace));
        steps.add(new Step<>(side.name(), round, ESTIMATE, action));
      }
    }
    return steps;
  }

  @Override
  public List<String> omissions() {
    return preset == Preset.QUICK
        ? List.of("The quick preset runs only kv with two mutators.")
        : List.of();
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    String note =
        "Two mutators each run the whole workload, at a reduced size, in one heap with -N2 and the"
            + " non-moving collector. The nurseries are copied by two threads, or with -qg by one."
            + " The runs are short, so their times include the compiling of the workload.";
    List<Experiment> charts =
        List.of(
            chart("wall time", results, RunResult::wallMs),
            chart("total pause", results, RunResult::totalPauseMs));
    return List.of(new Section("Several mutators", List.of(note), command(), List.of(), charts));
  }

  private Experiment chart(
      String quantity, List<Measured<RunResult>> results, ToDoubleFunction<RunResult> figure) {
    Experiment.Builder chart =
        Experiment.bars("Two mutators: " + quantity, "workload", quantity, "ms");
    for (Side side : SIDES) {
      List<RunResult> runs = Measured.of(results, side.name());
      if (!runs.isEmpty()) {
        chart.point(
            side.parallel() ? "parallel copying" : "-qg",
            side.workload() + " " + side.size(),
            Spread.of(runs, figure));
      }
    }
    return chart.build(command());
  }

  private String command() {
    return preset.command("^mutators/");
  }
}
