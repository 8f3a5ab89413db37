package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The workloads with one mutator, run by this build and by the one in {@code jar}. */
public record BaselineStudy(Preset preset, Path jar) implements Study {
  /** Adds the option to a {@code bench} command, without this machine's path. */
  public static String addTo(String command) {
    return command.replaceFirst(" --preset ", " --baseline JAR --preset ");
  }

  private List<Step> once() {
    List<Step> steps = new ArrayList<>();
    for (String workload : Runs.WORKLOADS) {
      String subject = "compare/" + workload;
      Step.Action old = workspace -> Runs.run(workspace.use(jar), workload);
      steps.add(new Step(subject, "baseline", Runs.seconds(workload), old));
      steps.add(Runs.step(subject, "current", workload));
    }
    return steps;
  }

  @Override
  public List<Step> steps() {
    return Step.inRounds(preset.choose(1, 5, 11), once());
  }

  @Override
  public boolean isUsual(Step step) {
    return true;
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "Against a baseline",
            addTo(preset.command("^compare/")),
            results,
            "This build and the jar given as --baseline run each workload in pairs, at its default"
                + " size and with each build's default flags.");
    List<Series> ratios = new ArrayList<>();
    for (String workload : Runs.WORKLOADS) {
      String prefix = "compare/" + workload;
      ratios.add(
          results
              .series(prefix + "/current", Metric.WALL)
              .over(results.series(prefix + "/baseline", Metric.WALL)));
      digest.finding(
          "On " + workload + ", this build takes %s the baseline's time.",
          Estimate.of(ratios.getLast()));
    }
    digest
        .bars(Metric.WALL, once())
        .target(
            Digest.atMost("One mutator: wall time against the baseline", 1.05)
                .judge(
                    Estimate.of(Series.geometricMean(ratios)),
                    "the geometric mean of all four workloads"));
    return digest.build();
  }
}
