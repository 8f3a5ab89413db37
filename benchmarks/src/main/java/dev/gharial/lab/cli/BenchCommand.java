package dev.gharial.lab.cli;

import dev.gharial.lab.harness.Build;
import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.suite.Plan;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial bench}: runs the suite and writes its report. */
@Command(
    name = "bench",
    description = "Runs the benchmark suite and writes its report.",
    footer = {
      """

      Without REGEX the usual steps run, which --list shows; --list . shows every
      step. Their names begin with:
        peers/     The race, and the kernels against C (see gharial peers)
        bitmaps/   A byte for each mark against atomic bits
        misses/    The cache misses of the default mark loop, by the model
        replay/    Real heaps as workloads
        run/       Each workload under each collector and size of nursery
        rate/      Response times at a fixed rate
        mutators/  Two mutators, with parallel copying and without
        lazy/      The lazy programs; runghc/ races them against GHC's interpreter
        mark       Every mark loop on the shuffled tree; graph/ on other graphs
        special/   Weak pointers, regions, stable references, threads, pinning
        eventlog/  What the event log costs
        bounds/    Pause targets, pacing, compaction, heap limits and sizing;
                   bounds/scale/window needs over 5 GB
        jmh/       The JMH benchmarks of one side, under the gc profiler
        layout     The sizes of objects beside the JVM's
        noise      The longest stall of a loop that only reads the clock
      The report says how each was measured, and lists its targets. A missed target
      does not change the exit status.

      Presets:
        quick      One process for each side, so no intervals; a smaller race
        standard   3 to 5 processes for each side
        full       5 to 11, longer JMH forks, and every step unless REGEX is given

      An interrupted run goes on when the same command is given again on the same
      build. A step fails if it crashes, gives a wrong result, or takes 20 times its
      estimate and at least two minutes. The others still run, the results go to
      DIR.failed, and the status is 1. DIR is replaced by renaming, so it cannot be
      a mount point or the working directory.

      mvn verify -Pbench builds and runs this. -Dbench.preset=NAME chooses the
      preset, and -Dbench.peers selects every step but bounds/ and eventlog/.""",
      "%nExamples:",
      "  gharial bench --preset quick",
      "  gharial bench --list",
      "  gharial bench --out results/kv '^run/kv/'"
    })
final class BenchCommand extends SuiteCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "REGEX",
      description = "Run only the steps in whose names this is found, or the step of this name.")
  private String regex = "";

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description = "quick, standard (the default) or full; --list says how long each takes.")
  private Preset preset = Preset.STANDARD;

  @Option(
      names = "--baseline",
      paramLabel = "JAR",
      description = "Another build's gharial.jar, to compare the workloads' times with.")
  private @Nullable Path baseline;

  @Option(names = "--list", description = "List the steps and their times, and run nothing.")
  private boolean list;

  BenchCommand() {
    super("latest");
  }

  @Override
  public Integer call() throws InterruptedException {
    Plan plan = Plan.of(preset, regex, baseline == null ? null : Build.requireJar(baseline));
    if (list) {
      plan.describe().forEach(out()::println);
      return ExitCode.OK;
    }
    return run(plan, !regex.isEmpty() || baseline != null);
  }
}
