package dev.gharial.lab.suite.runs;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The workloads with one mutator, run by this build and by another in turn. */
public final class BaselineStudy implements Study<RunResult> {
  private static final Goal NO_LOSS =
      new Goal("One mutator: wall time against the baseline", Relation.AT_MOST, 1.05, Target.TIMES);

  private static final String OLD = "baseline";
  private static final String NEW = "current";
  private static final List<String> BUILDS = List.of(OLD, NEW);

  private final Preset preset;
  private final Baseline baseline;

  public BaselineStudy(Preset preset, Baseline baseline) {
    this.preset = preset;
    this.baseline = baseline;
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(1, 5, 11); round++) {
      for (Workload workload : Workloads.all()) {
        for (String build : Step.inTurn(round, BUILDS)) {
          steps.add(step(workload.name(), build, round));
        }
      }
    }
    return steps;
  }

  private Step<RunResult> step(String workload, String build, int round) {
    return new Step<>(
        name(workload, build),
        round,
        WorkloadRuns.estimate(workload),
        workspace ->
            WorkloadRuns.checked(
                build.equals(OLD) ? workspace.withClassPath(baseline.jar()) : workspace,
                List.of("run", workload, "--json", workspace.output().toString())));
  }

  private static String name(String workload, String build) {
    return "compare/" + workload + "/" + build;
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart = Experiment.bars("One mutator", "workload", "wall time", "ms");
    List<String> ratios = new ArrayList<>();
    double product = 1;
    for (Workload workload : Workloads.all()) {
      List<Double> medians = new ArrayList<>();
      for (String build : BUILDS) {
        List<RunResult> runs = Measured.of(results, name(workload.name(), build));
        if (!runs.isEmpty()) {
          Spread wall = Spread.of(runs, RunResult::wallMs);
          chart.point(build, workload.name(), wall);
          medians.add(wall.median());
        }
      }
      if (medians.size() == BUILDS.size()) {
        double ratio = medians.getLast() / medians.getFirst();
        product *= ratio;
        ratios.add(workload.name() + " " + Figures.number(ratio));
      }
    }
    chart.target(
        ratios.size() == Workloads.all().size()
            ? NO_LOSS.judge(
                Math.pow(product, 1.0 / ratios.size()),
                "the geometric mean of " + String.join(", ", ratios))
            : NO_LOSS.notMeasured("it needs every workload under both builds"));
    String note =
        "This build and the jar given as --baseline take turns at each workload, at its default"
            + " size and with each build's default flags.";
    String command = Baseline.addTo(preset.command("^compare/"));
    return List.of(
        new Section(
            "Against a baseline",
            List.of(note),
            command,
            List.of(),
            List.of(chart.build(command))));
  }
}
