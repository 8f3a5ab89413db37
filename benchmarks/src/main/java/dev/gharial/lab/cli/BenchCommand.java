package dev.gharial.lab.cli;

import dev.gharial.lab.report.TextReport;
import dev.gharial.lab.suite.Baseline;
import dev.gharial.lab.suite.Plan;
import dev.gharial.lab.suite.Preset;
import dev.gharial.lab.suite.ResultFolder;
import dev.gharial.lab.suite.Suite;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gharial bench}: runs the suite and writes its report. */
@Command(name = "bench", description = "Run the benchmark suite and write its report.")
final class BenchCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "REGEX",
      description = "Run only the steps in whose names this is found, or the step of this name.")
  private String regex = "";

  @Option(
      names = "--preset",
      paramLabel = "NAME",
      description = "quick (under 3 minutes), standard (about 10; the default) or full (about 50).")
  private String presetName = Preset.STANDARD.toString();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new, empty or earlier result folder (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "latest");

  @Option(
      names = "--baseline",
      paramLabel = "JAR",
      description = "Another build's gharial.jar, to compare the workloads' times with.")
  private @Nullable Path baseline;

  @Option(names = "--list", description = "List the steps and their times, and run nothing.")
  private boolean list;

  @Override
  public Integer call() throws InterruptedException {
    PrintWriter stdout = spec.commandLine().getOut();
    PrintWriter stderr = spec.commandLine().getErr();
    try {
      Plan plan = plan();
      if (list) {
        plan.describe().forEach(stdout::println);
        return ExitCode.OK;
      }
      Suite.Outcome outcome = Suite.run(plan, Main.class, folder(), stderr);
      stdout.print(TextReport.render(outcome.summary()));
      stdout.println("Report: " + outcome.report());
      stdout.flush();
      List<String> failures = outcome.summary().failures();
      failures.forEach(failure -> stderr.println("gharial: failed: " + failure));
      return failures.isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
    } catch (IOException | UncheckedIOException e) {
      stderr.println("gharial: cannot store the results: " + e.getMessage());
      return ExitCode.SOFTWARE;
    }
  }

  private Plan plan() {
    Preset preset =
        Preset.named(presetName)
            .orElseThrow(
                () -> usage("unknown preset '" + presetName + "': use quick, standard or full"));
    try {
      return baseline == null
          ? Plan.of(preset, regex)
          : Plan.of(preset, regex, Baseline.at(baseline, Main.class));
    } catch (IllegalArgumentException e) {
      throw usage(String.valueOf(e.getMessage()));
    }
  }

  private ResultFolder folder() {
    try {
      return ResultFolder.at(out);
    } catch (IOException | UncheckedIOException e) {
      throw usage(String.valueOf(e.getMessage()));
    }
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
