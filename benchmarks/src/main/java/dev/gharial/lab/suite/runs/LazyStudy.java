package dev.gharial.lab.suite.runs;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Configuration.Collector;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** The lazy programs at their default sizes, under both collectors. It has no target. */
public final class LazyStudy implements Study<RunResult> {
  private static final List<String> PROGRAMS =
      List.of("sieve", "queens", "fibonacci", "ring", "bank", "memo", "selector", "caf");
  private static final Set<String> PARALLEL = Set.of("fibonacci", "bank");
  private static final List<Collector> COLLECTORS = List.of(Collector.COPYING, Collector.NONMOVING);
  private static final Duration ESTIMATE = Duration.ofMillis(2500);

  private static final String NOTE =
      "Each program runs at its default size and must print what GHC does; fibonacci and bank run"
          + " with -N2. The runs are short, so their times include the compiling of the interpreter."
          + " memo and caf ask for major collections, and waiting for one counts as a pause.";

  private final Preset preset;

  public LazyStudy(Preset preset) {
    this.preset = preset;
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(1, 1, 7); round++) {
      for (String program : preset == Preset.QUICK ? List.of("ring") : PROGRAMS) {
        for (Collector collector : Step.inTurn(round, COLLECTORS)) {
          steps.add(
              new Step<>(
                  name(program, collector),
                  round,
                  ESTIMATE,
                  workspace -> run(workspace, program, collector)));
        }
      }
    }
    return steps;
  }

  private static String name(String program, Collector collector) {
    return "lazy/" + program + "/" + collector;
  }

  private static RunResult run(Workspace workspace, String program, Collector collector)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments =
        new ArrayList<>(List.of("run", workspace.unpack(program + ".stg").toString()));
    arguments.addAll(List.of("--json", workspace.output().toString(), "+RTS"));
    arguments.add(PARALLEL.contains(program) ? "-N2" : "-N1");
    arguments.addAll(collector.flags());
    requireSameOutput(
        workspace.printedBy(workspace.gharialCommand(arguments)),
        Files.readString(workspace.unpack(program + ".out")));
    return JsonFiles.read(workspace.output(), RunResult.class);
  }

  static void requireSameOutput(String ours, String ghcs) throws StepFailedException {
    if (!ours.lines().toList().equals(ghcs.lines().toList())) {
      throw new StepFailedException(
          "printed " + ours.lines().toList() + ", but GHC prints " + ghcs.lines().toList());
    }
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<String> omissions() {
    return preset == Preset.QUICK
        ? List.of("Of the lazy programs, the quick preset runs only ring under both collectors.")
        : List.of();
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    String command = preset.command("^lazy/");
    Experiment.Builder longest = chart("longest pause", results, RunResult::maxPauseMs);
    longest.noiseFloor(noiseFloorMs);
    List<Experiment> charts =
        List.of(
            chart("wall time", results, RunResult::wallMs).build(command),
            longest.build(command),
            chart("total pause", results, RunResult::totalPauseMs).build(command));
    return List.of(new Section("Lazy programs", List.of(NOTE), command, List.of(), charts));
  }

  private static Experiment.Builder chart(
      String quantity, List<Measured<RunResult>> results, ToDoubleFunction<RunResult> figure) {
    Experiment.Builder chart =
        Experiment.bars("Lazy programs: " + quantity, "program", quantity, "ms");
    for (String program : PROGRAMS) {
      for (Collector collector : COLLECTORS) {
        List<RunResult> runs = Measured.of(results, name(program, collector));
        if (!runs.isEmpty()) {
          chart.point(collector.toString(), program, Spread.of(runs, figure));
        }
      }
    }
    return chart;
  }
}
