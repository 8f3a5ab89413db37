package dev.gharial.lab.cli;

import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.studies.RaceStudy;
import dev.gharial.lab.suite.Plan;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code gharial peers}: the race against GHC, HotSpot's collectors and C. */
@Command(
    name = "peers",
    description = "Races GHC, HotSpot's collectors and C on the same work.",
    footer = {
      "%nExamples:",
      "  gharial peers --preset quick",
      "  gharial peers --rounds 3 --out results/race"
    })
final class PeersCommand implements Callable<Integer> {
  private static final int MOST_ROUNDS = 100;

  @Spec private CommandSpec spec;

  @Option(
      names = "--preset",
      converter = Names.OfPresets.class,
      completionCandidates = Names.OfPresets.class,
      paramLabel = "NAME",
      description = "quick (reduced sizes), standard (over an hour; the default) or full.")
  private Preset preset = Preset.STANDARD;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Runs of each workload by each side (default: 1, 5 or 7, by preset).")
  private @Nullable Integer rounds;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new, empty or earlier result folder (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "peers");

  @Override
  public Integer call() throws InterruptedException {
    if (rounds != null && (rounds < 1 || rounds > MOST_ROUNDS)) {
      throw new ParameterException(
          spec.commandLine(), "--rounds must be from 1 to " + MOST_ROUNDS + ", not " + rounds);
    }
    int chosen = rounds == null ? RaceStudy.usualRounds(preset) : rounds;
    return SuiteRuns.run(spec, Plan.forPeers(preset, chosen), out, true);
  }
}
