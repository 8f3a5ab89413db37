package dev.gharial.lab.suite.runs;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Configuration;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.suite.study.Workspace;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The workloads at their default sizes, across collectors and nursery sizes. */
public final class WorkloadStudy implements Study<RunResult> {
  private final Preset preset;
  private final int mainRepeats;
  private final int pairRepeats;
  private final int otherRepeats;

  public WorkloadStudy(Preset preset) {
    this.preset = preset;
    mainRepeats = preset.choose(1, 5, 11);
    pairRepeats = preset.choose(1, 2, 11);
    otherRepeats = preset.choose(0, 1, 7);
  }

  /** The runs that a stall target is judged on are repeated most. */
  private int repeats(Workload workload, Configuration configuration) {
    if (preset == Preset.QUICK && workload.name().equals("cache")) {
      return 0;
    }
    if (!configuration.isMainPair()) {
      return otherRepeats;
    }
    return WorkloadSection.HAVE_STALL_TARGET.contains(workload.name()) ? mainRepeats : pairRepeats;
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> steps = new ArrayList<>();
    for (int round = 1; round <= mainRepeats; round++) {
      List<Configuration> order = Step.inTurn(round, Configuration.ALL);
      for (Workload workload : Workloads.all()) {
        for (Configuration configuration : order) {
          if (round <= repeats(workload, configuration)) {
            steps.add(step(workload.name(), configuration, round));
          }
        }
      }
    }
    return steps;
  }

  private static Step<RunResult> step(String workload, Configuration configuration, int round) {
    String hlog =
        "hlog/%s-%s%s-%s.hlog"
            .formatted(workload, configuration.collector(), configuration.nurseryFlag(), round);
    return new Step<>(
        configuration.stepName(workload),
        round,
        WorkloadRuns.estimate(workload),
        workspace -> run(workspace, workload, configuration, hlog));
  }

  private static RunResult run(
      Workspace workspace, String workload, Configuration configuration, String hlog)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of("run", workload));
    arguments.addAll(List.of("--json", workspace.output().toString()));
    arguments.addAll(List.of("--hlog", workspace.resultFile(hlog).toString(), "+RTS"));
    arguments.addAll(configuration.flags());
    return WorkloadRuns.checked(workspace, arguments);
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<String> omissions() {
    return otherRepeats == 0
        ? List.of(
            "The quick preset runs each workload once under each collector, and leaves out"
                + " cache, -A1m, -A32m, --bitmap=atomic and the runs at a fixed rate.")
        : List.of();
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    List<WorkloadSection.Group> groups = new ArrayList<>();
    for (Workload workload : Workloads.all()) {
      for (Configuration configuration : Configuration.ALL) {
        List<RunResult> runs = Measured.of(results, configuration.stepName(workload.name()));
        if (!runs.isEmpty()) {
          groups.add(new WorkloadSection.Group(workload.name(), configuration, runs));
        }
      }
    }
    return sectionsOf(groups, noiseFloorMs);
  }

  List<Section> sectionsOf(List<WorkloadSection.Group> groups, Optional<Spread> noiseFloorMs) {
    List<Section> sections = new ArrayList<>();
    new WorkloadPauses(preset, groups, noiseFloorMs).build().ifPresent(sections::add);
    sections.add(new WorkloadTradeOffs(preset, groups).build());
    sections.add(new WorkloadSection(preset, groups, noiseFloorMs).build());
    return sections;
  }
}
