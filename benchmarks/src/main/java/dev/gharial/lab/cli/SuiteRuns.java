package dev.gharial.lab.cli;

import dev.gharial.lab.report.TextReport;
import dev.gharial.lab.suite.Plan;
import dev.gharial.lab.suite.ResultFolder;
import dev.gharial.lab.suite.Suite;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Runs a plan of the suite for a command, and reports on it. */
final class SuiteRuns {
  private SuiteRuns() {}

  /**
   * Returns the exit status.
   *
   * @param details whether the tables come before the answers, which are always printed
   */
  static int run(CommandSpec spec, Plan plan, Path out, boolean details)
      throws InterruptedException {
    PrintWriter stdout = spec.commandLine().getOut();
    PrintWriter stderr = spec.commandLine().getErr();
    ResultFolder folder;
    try {
      folder = ResultFolder.at(out);
    } catch (IOException | UncheckedIOException e) {
      throw new ParameterException(spec.commandLine(), String.valueOf(e.getMessage()));
    }
    try {
      Suite.Report outcome = Suite.run(plan, folder, stderr);
      if (details && !outcome.summary().answers().isEmpty()) {
        stdout.print(TextReport.details(outcome.summary()));
      }
      stdout.print(TextReport.render(outcome.summary()));
      stdout.println("Report: " + outcome.page());
      stdout.flush();
      List<String> failures = outcome.summary().failures();
      failures.forEach(failure -> stderr.println("gharial: failed: " + failure));
      return failures.isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
    } catch (IOException | UncheckedIOException e) {
      stderr.println("gharial: cannot store the results: " + e.getMessage());
      return ExitCode.SOFTWARE;
    }
  }
}
