package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import java.util.List;

/** Two mutators on one heap, with parallel copying and without. It has no target. */
public record MutatorsStudy(Preset preset) implements Study {
  private static final List<Step> ONCE =
      List.of(
          step("binary-trees", 16, "parallel", "-qn2"),
          step("binary-trees", 16, "serial", "-qg"),
          step("kv", 100_000, "parallel", "-qn2"),
          step("kv", 100_000, "serial", "-qg"));

  private static Step step(String workload, int size, String side, String flag) {
    String[] arguments = {"--mutators", "2", "--size", "" + size, "+RTS", "-N2", flag};
    return new Step("mutators/" + workload, side, 3, space -> Runs.run(space, workload, arguments));
  }

  @Override
  public List<Step> steps() {
    return Step.inRounds(preset.choose(1, 3, 7), ONCE);
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "Two mutators",
            preset.command("^mutators/"),
            results,
            "Two mutators each run the whole workload, at a reduced size, in one heap with -N2 and"
                + " the non-moving collector. The nurseries are copied by two threads, or with -qg"
                + " by one. The runs are short, so their times include compiling the workload.");
    digest.bars(Metric.WALL, ONCE);
    digest.bars(Metric.TOTAL_PAUSE, ONCE);
    return digest.build();
  }
}
