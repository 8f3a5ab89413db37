package dev.gharial.lab.cli;

import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.studies.RaceStudy;
import dev.gharial.lab.suite.Plan;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gharial peers}: the race against GHC, HotSpot's collectors and C. */
@Command(
    name = "peers",
    description = "Races GHC, HotSpot's collectors and C on the same work.",
    footer = {
      "%nExamples:",
      "  gharial peers --preset quick",
      "  gharial peers --rounds 3 --out results/race"
    })
final class PeersCommand extends SuiteCommand {
  private static final int MOST_ROUNDS = 100;

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description = "quick (reduced sizes), standard (over an hour; the default) or full.")
  private Preset preset = Preset.STANDARD;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Runs of each workload by each side (default: 1, 5 or 7, by preset).")
  private @Nullable Integer rounds;

  PeersCommand() {
    super("peers");
  }

  @Override
  public Integer call() throws InterruptedException {
    int chosen = rounds == null ? RaceStudy.usualRounds(preset) : rounds;
    requireRounds(chosen, MOST_ROUNDS);
    return run(Plan.forPeers(preset, chosen), true);
  }
}
