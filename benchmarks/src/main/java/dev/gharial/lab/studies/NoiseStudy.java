package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.util.List;
import java.util.Optional;

/** The noise floor: the longest stall of a loop that has no collector to wait for. */
public record NoiseStudy(Preset preset) implements Study {
  public static final String NAME = "noise";
  private static final String WHAT = "noise floor";

  /** About as long as a workload, since a longer loop meets a longer stall. */
  private static final int LOOP_MS = 2000;

  @Override
  public List<Step> steps() {
    Step.Action probe =
        workspace -> {
          List<String> arguments = List.of("" + LOOP_MS, workspace.output().toString());
          NoiseProbe.Result result =
              workspace.probe(NoiseProbe.class, arguments, NoiseProbe.Result.class);
          workspace.recorder().add(WHAT, "ms", result.maxStallMs());
          return result;
        };
    return Step.inRounds(preset.choose(1, 3, 9), List.of(new Step(NAME, "", 2.5, probe)));
  }

  static Optional<Spread> floor(Results results) {
    return Optional.of(results.series(NAME, WHAT))
        .filter(each -> !each.isEmpty())
        .map(Series::spread);
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "Noise floor",
            preset.command(NAME),
            results,
            "A loop that only reads the clock, for 2 s in a fresh JVM. A pause or a stall no longer"
                + " than this may be the machine's doing, and not the collector's.");
    digest
        .chart(Experiment.bars("Noise floor", "program", "longest stall", "ms"))
        .point("longest stall", "idle loop", results.series(NAME, WHAT));
    return digest.build();
  }
}
