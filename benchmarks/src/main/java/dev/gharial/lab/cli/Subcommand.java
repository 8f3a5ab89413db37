package dev.gharial.lab.cli;

import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.TextReport;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What the commands share. A call returns the exit status. */
abstract class Subcommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** Whether the command line has any of these options. */
  boolean given(String... options) {
    return Stream.of(options).anyMatch(spec.commandLine().getParseResult()::hasMatchedOption);
  }

  /** Prints a summary and the place of its page, and returns the exit status. */
  int report(Summary summary, Path page) {
    out().print(TextReport.render(summary));
    out().println("Report: " + page);
    summary.failures().forEach(failure -> err().println("gharial: failed: " + failure));
    return summary.failures().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  /** Ends the command as bad usage if {@code wrong}. */
  static void refuse(boolean wrong, String problem) {
    if (wrong) {
      throw new IllegalArgumentException(problem);
    }
  }

  static void requirePositive(String option, @Nullable Number value) {
    refuse(value != null && value.longValue() < 1, option + " must be at least 1, not " + value);
  }

  static void requireRounds(int rounds, int most) {
    refuse(rounds < 1 || rounds > most, "--rounds must be from 1 to " + most + ", not " + rounds);
  }
}
