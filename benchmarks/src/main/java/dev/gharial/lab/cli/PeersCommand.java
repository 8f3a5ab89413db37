package dev.gharial.lab.cli;

import dev.gharial.lab.suite.Plan;
import dev.gharial.lab.suite.study.Preset;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code gharial peers}: the race against GHC, HotSpot's collectors and C. */
@Command(name = "peers", description = "Race GHC, HotSpot's collectors and C on the same work.")
final class PeersCommand implements Callable<Integer> {
  private static final int MOST_ROUNDS = 100;

  @Spec private CommandSpec spec;

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description = "quick (reduced sizes), standard (half an hour; the default) or full.")
  private String presetName = Preset.STANDARD.toString();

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
    Preset preset =
        Preset.named(presetName)
            .orElseThrow(
                () -> usage("unknown preset '" + presetName + "': use quick, standard or full"));
    if (rounds != null && (rounds < 1 || rounds > MOST_ROUNDS)) {
      throw usage("--rounds must be from 1 to " + MOST_ROUNDS + ", not " + rounds);
    }
    return SuiteRuns.run(spec, Plan.forPeers(preset, rounds), out);
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
