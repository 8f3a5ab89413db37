package dev.gharial.lab.cli;

import dev.gharial.lab.stress.Finding;
import dev.gharial.lab.stress.Mode;
import dev.gharial.lab.stress.Step;
import dev.gharial.lab.stress.Stress;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gharial stress}: random programs against a model, until the time is up or one fails. */
@Command(
    name = "stress",
    description = {
      "Runs random programs under random flags, and checks the heap against a model.",
      "Flags after +RTS hold for every program. A failure prints the command that replays it."
    },
    footer = {
      """

      Modes:
        deterministic  Operations of the embedding API, checked against a Java
                       model. Mutators and collector take turns, so a failure
                       replays exactly, and is shrunk for up to a minute
        threaded       The same with every thread free, trading whole graphs
        lazy           Threads of a .stg program, whose tasks have known results
        tight          Mutators fill a heap of 24 to 96 MiB until it is exhausted.
                       It must keep to -M, and not refuse data that fits
      Outside the first mode, a seed gives the same program but not the same
      schedule. A program fails if it has not ended in two minutes.
      GHARIAL_JAVA_OPTS=-Dgharial.trace=true adds the stack trace of a failure, or
      after a hang that of every thread.""",
      "%nExamples:",
      "  gharial stress --seconds 600",
      "  gharial stress --seed 7 --programs 100 --mode threaded +RTS -N4 -G3"
    })
final class StressCommand extends HeapCommand {
  private static final long USUAL_SECONDS = 60;
  private static final long PROGRESS_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final int MOST_SHOWN_STEPS = 40;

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
      description =
          "One of ${COMPLETION-CANDIDATES} (default: each in turn, but tight once in 50).")
  private @Nullable Mode mode;

  @Option(
      names = "--keep",
      paramLabel = "STEP",
      split = ",",
      description = "Take only these steps of one program, as a shrunk failure does.")
  private Set<Integer> kept = new HashSet<>();

  @Override
  public Integer call() {
    requirePositive("--seconds", seconds);
    requirePositive("--programs", programs);
    long mostSeconds =
        Objects.requireNonNullElse(seconds, programs == null ? USUAL_SECONDS : Long.MAX_VALUE);
    long mostPrograms = Objects.requireNonNullElse(programs, Long.MAX_VALUE);
    refuse(!kept.isEmpty() && mostPrograms != 1, "--keep needs --programs 1");
    Stress stress = new Stress(mode, runtimeFlags, kept);
    long start = System.nanoTime();
    long reported = start;
    for (long i = 0; i < mostPrograms && secondsSince(start) < mostSeconds; i++) {
      stress.trySeed(seed + i).ifPresent(this::fail);
      if (System.nanoTime() - reported > PROGRESS_NANOS) {
        reported = System.nanoTime();
        err().println(progress(stress, start));
      }
    }
    out().println("no failure in " + progress(stress, start));
    return 0;
  }

  private String progress(Stress stress, long start) {
    return secondsSince(start) + " s from seed " + seed + ": " + stress.tally();
  }

  private static long secondsSince(long nanos) {
    return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - nanos);
  }

  private void fail(Finding finding) {
    out().println("flags: " + String.join(" ", finding.trial().flags()));
    out().println("replay: " + finding.replay());
    if (finding.shrunk().isPresent()) {
      Finding shrunk = finding.shrunk().get();
      List<Step> steps = shrunk.trial().steps();
      int before = finding.trial().steps().size();
      out().println("shrunk from " + before + " steps to " + steps.size() + ": " + shrunk.reason());
      steps.stream().limit(MOST_SHOWN_STEPS).forEach(step -> out().println("  " + step));
      out().println("replay shrunk: " + shrunk.replay());
    }
    throw new IllegalStateException(
        "the program of seed " + finding.trial().seed() + " failed: " + finding.reason(),
        finding.cause());
  }
}
