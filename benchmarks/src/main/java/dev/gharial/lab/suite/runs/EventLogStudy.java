package dev.gharial.lab.suite.runs;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What the event log costs: {@code kv} with it and without, in turn. */
public final class EventLogStudy implements Study<RunResult> {
  private static final Goal CHEAP =
      new Goal("kv: wall time with the event log", Relation.AT_MOST, 1.03, Target.TIMES);

  private static final String WORKLOAD = "kv";
  private static final String OFF = "eventlog/kv/off";
  private static final String ON = "eventlog/kv/on";
  private static final List<String> SIDES = List.of(OFF, ON);

  private final Preset preset;
  private final List<String> options;

  /** The options go to {@code gharial run} on both sides. */
  public EventLogStudy(Preset preset, String... options) {
    this.preset = preset;
    this.options = List.of(options);
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(0, 5, 11); round++) {
      for (String side : Step.inTurn(round, SIDES)) {
        Step.Action<RunResult> action = workspace -> run(workspace, side.equals(ON));
        steps.add(new Step<>(side, round, WorkloadRuns.estimate(WORKLOAD), action));
      }
    }
    return steps;
  }

  @Override
  public Optional<String> onRequest() {
    return Optional.of("^eventlog/");
  }

  private RunResult run(Workspace workspace, boolean logs)
      throws StepFailedException, IOException, InterruptedException {
    Path log = workspace.output().resolveSibling("kv.eventlog");
    List<String> arguments = new ArrayList<>(List.of("run", WORKLOAD));
    arguments.addAll(options);
    arguments.addAll(List.of("--json", workspace.output().toString()));
    if (logs) {
      arguments.addAll(List.of("+RTS", "-l", "-ol" + log));
    }
    RunResult result = WorkloadRuns.checked(workspace, arguments);
    if (logs && (!Files.exists(log) || Files.size(log) == 0)) {
      throw new StepFailedException("wrote no event log");
    }
    return result;
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart = Experiment.bars("The event log", "workload", "wall time", "ms");
    List<Spread> walls = new ArrayList<>();
    for (String side : SIDES) {
      List<RunResult> runs = Measured.of(results, side);
      if (!runs.isEmpty()) {
        walls.add(Spread.of(runs, RunResult::wallMs));
        chart.point(side.equals(ON) ? "-l" : "no log", WORKLOAD, walls.getLast());
      }
    }
    chart.target(
        walls.size() == SIDES.size()
            ? CHEAP.judge(
                walls.getLast().median() / walls.getFirst().median(),
                walls.getLast().text() + " ms against " + walls.getFirst().text() + " ms")
            : CHEAP.notMeasured("it needs runs with the log and without"));
    String note =
        "kv takes turns with -l and without, under the non-moving collector. The log has its"
            + " default classes of events, and goes to a file in a temporary folder.";
    String command = preset.command("^eventlog/");
    return List.of(
        new Section(
            "The event log", List.of(note), command, List.of(), List.of(chart.build(command))));
  }
}
