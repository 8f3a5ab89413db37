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
      """

      The race is the peers/ steps of gharial bench, which can select a part of it.
      Each of binary-trees, window, kv and cache runs on these sides:
        gharial-copying, gharial-nonmoving  That collector with -A4m -O4m
        gharial-pause-target                --pause-target=1ms
        gharial-no-wait                     --warm-up=background, as when embedded
        gharial-best                        One list of flags for all workloads
        ghc-copying, ghc-nonmoving          GHC -O2 -threaded, with -A4m -O4m
        g1-, zgc-, shenandoah-, parallel-   Plain Java objects on HotSpot, with
          roomy                               a heap of 1 GiB, or
          tight                               the peak heap of gharial-nonmoving
        COLLECTOR/1.5x, /2x, /3x, /5x       A limit of that multiple of the live data

      A peer that is not installed is left out. A peer, or Gharial under a limit,
      may run out of memory or be stopped after 45 s. That does not fail the race,
      but the side then has no figures for that workload.""",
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
