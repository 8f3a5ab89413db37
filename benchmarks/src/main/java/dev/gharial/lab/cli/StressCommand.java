package dev.gharial.lab.cli;

import dev.gharial.lab.stress.Finding;
import dev.gharial.lab.stress.Mode;
import dev.gharial.lab.stress.Step;
import dev.gharial.lab.stress.Stress;
import java.io.PrintWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code gharial stress}: random programs against a model, until the time is up or one fails. */
@Command(
    name = "stress",
    description = {
      "Runs random programs under random flags, and checks the heap against a model.",
      "Flags after +RTS hold for every program. A failure prints the command that replays it."
    },
    footer = {
      "%nExamples:",
      "  gharial stress --seconds 600",
      "  gharial stress --seed 7 --programs 100 --mode threaded +RTS -N4 -G3"
    })
final class StressCommand implements Callable<Integer>, TakesRuntimeFlags {
  private static final long USUAL_SECONDS = 60;
  private static final long PROGRESS_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final int MOST_SHOWN_STEPS = 40;

  @Spec private CommandSpec spec;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The first program's seed; each later one takes the next (default: random).")
  private long seed = ThreadLocalRandom.current().nextLong(1L << 40);

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Start no program after this long (default: 60, unless --programs is given).")
  private @Nullable Long seconds;

  @Option(names = "--programs", paramLabel = "N", description = "Stop after this many programs.")
  private @Nullable Long programs;

  @Option(
      names = "--mode",
      paramLabel = "MODE",
      description = "One of ${COMPLETION-CANDIDATES} (default: each in turn).")
  private @Nullable Mode mode;

  @Option(
      names = "--keep",
      paramLabel = "STEP",
      split = ",",
      description = "Take only these steps of one program, as a shrunk failure does.")
  private Set<Integer> kept = new HashSet<>();

  private List<String> flags = List.of();

  @Override
  public void runtimeFlags(List<String> given) {
    flags = given;
  }

  @Override
  public Integer call() {
    long mostSeconds =
        positive("--seconds", seconds, programs == null ? USUAL_SECONDS : Long.MAX_VALUE);
    long mostPrograms = positive("--programs", programs, Long.MAX_VALUE);
    if (!kept.isEmpty() && mostPrograms != 1) {
      throw new ParameterException(spec.commandLine(), "--keep needs --programs 1");
    }
    Stress stress = new Stress(mode, flags, kept);
    long start = System.nanoTime();
    long reported = start;
    for (long i = 0; i < mostPrograms && secondsSince(start) < mostSeconds; i++) {
      stress.trySeed(seed + i).ifPresent(this::fail);
      if (System.nanoTime() - reported > PROGRESS_NANOS) {
        reported = System.nanoTime();
        spec.commandLine()
            .getErr()
            .println(secondsSince(start) + " s from seed " + seed + ": " + stress.tally());
      }
    }
    spec.commandLine()
        .getOut()
        .println(
            "no failure in "
                + secondsSince(start)
                + " s from seed "
                + seed
                + ": "
                + stress.tally());
    return 0;
  }

  private long positive(String option, @Nullable Long value, long fallback) {
    if (value != null && value < 1) {
      throw new ParameterException(spec.commandLine(), option + " must be at least 1");
    }
    return value == null ? fallback : value;
  }

  private static long secondsSince(long nanos) {
    return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - nanos);
  }

  private void fail(Finding finding) {
    PrintWriter out = spec.commandLine().getOut();
    out.println("flags: " + String.join(" ", finding.trial().flags()));
    out.println("replay: " + finding.replay());
    finding
        .shrunk()
        .ifPresent(
            shrunk -> {
              List<Step> steps = shrunk.trial().steps();
              out.println(
                  "shrunk from "
                      + finding.trial().steps().size()
                      + " steps to "
                      + steps.size()
                      + ": "
                      + shrunk.reason());
              steps.stream().limit(MOST_SHOWN_STEPS).forEach(step -> out.println("  " + step));
              out.println("replay shrunk: " + shrunk.replay());
            });
    throw new IllegalStateException(
        "the program of seed " + finding.trial().seed() + " failed: " + finding.reason(),
        finding.cause());
  }
}
