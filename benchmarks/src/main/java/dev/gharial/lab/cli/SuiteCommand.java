package dev.gharial.lab.cli;

import dev.gharial.lab.report.TextReport;
import dev.gharial.lab.suite.Plan;
import dev.gharial.lab.suite.ResultFolder;
import dev.gharial.lab.suite.Suite;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** A command that runs a plan of the suite, and reports on it. */
abstract class SuiteCommand extends Subcommand {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new, empty or earlier result folder (default: ${DEFAULT-VALUE}).")
  private Path out;

  SuiteCommand(String usualFolder) {
    out = Path.of("results", usualFolder);
  }

  /**
   * Returns the exit status.
   *
   * @param details whether the tables come before the answers, which are always printed
   */
  int run(Plan plan, boolean details) throws InterruptedException {
    ResultFolder folder;
    try {
      folder = ResultFolder.at(out);
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    try {
      Suite.Report outcome = Suite.run(plan, folder, err());
      if (details && !outcome.summary().answers().isEmpty()) {
        out().print(TextReport.details(outcome.summary()));
      }
      return report(outcome.summary(), outcome.page());
    } catch (IOException | UncheckedIOException e) {
      throw new IllegalStateException("cannot store the results: " + e.getMessage(), e);
    }
  }
}
