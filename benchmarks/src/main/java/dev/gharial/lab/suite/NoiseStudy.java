package dev.gharial.lab.suite;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The noise floor: the longest stall of a loop that has no collector to wait for. */
final class NoiseStudy implements Study<NoiseProbe.Result> {
  private static final String NAME = "noise";

  /** About as long as a workload, since a longer loop meets a longer stall. */
  private static final Duration LOOP = Duration.ofSeconds(2);

  private final Preset preset;

  NoiseStudy(Preset preset) {
    this.preset = preset;
  }

  @Override
  public List<Step<NoiseProbe.Result>> steps() {
    return IntStream.rangeClosed(1, preset.choose(1, 3, 9))
        .mapToObj(round -> new Step<>(NAME, round, LOOP.plusMillis(600), NoiseStudy::probe))
        .toList();
  }

  private static NoiseProbe.Result probe(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    return workspace.java(
        NoiseProbe.class.getName(),
        List.of(Long.toString(LOOP.toMillis()), workspace.output().toString()),
        NoiseProbe.Result.class);
  }

  static Optional<Spread> floor(List<Measured<NoiseProbe.Result>> results) {
    return results.isEmpty()
        ? Optional.empty()
        : Optional.of(Spread.of(results, measured -> measured.result().maxStallMs()));
  }

  @Override
  public List<Section> sections(
      List<Measured<NoiseProbe.Result>> results, Optional<Spread> noiseFloorMs) {
    String command = preset.command(NAME);
    Experiment chart =
        Experiment.bars("Noise floor", "program", "longest stall", "ms")
            .point("longest stall", "idle loop", floor(results).orElseThrow())
            .build(command);
    String note =
        "A loop that only reads the clock, for "
            + LOOP.toSeconds()
            + " s in a fresh JVM. A pause or a stall no longer than this may be the machine's"
            + " doing, and not the collector's.";
    return List.of(new Section("Noise floor", List.of(note), command, List.of(), List.of(chart)));
  }
}
