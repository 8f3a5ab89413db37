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
      "%nAn interrupted run goes on when the same command is given again.",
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
