package dev.gharial.lab.cli;

import dev.gharial.lab.compare.Comparison;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gharial compare}: the ratios between two result folders. */
@Command(
    name = "compare",
    description = "Compares two result folders, and fails if the second has regressed.",
    footer = {
      "%nExamples:",
      "  gharial compare results/reference results/latest",
      "  gharial compare before after --threshold 10"
    })
final class CompareCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "A", description = "The baseline, from bench or sweep.")
  private Path before;

  @Parameters(index = "1", paramLabel = "B", description = "The folder to judge.")
  private Path after;

  @Option(
      names = "--threshold",
      paramLabel = "PERCENT",
      description = "Fail if a figure is certainly worse by more than this (default: 5).")
  private double threshold = 5;

  @Option(
      names = "--noise",
      paramLabel = "PERCENT",
      description = "How far the machine's speed drifts between two folders (default: 10).")
  private double noise = 10;

  @Override
  public Integer call() {
    Comparison comparison = new Comparison(before, after, threshold, noise);
    comparison.lines().forEach(spec.commandLine().getOut()::println);
    return comparison.hasRegression() ? ExitCode.SOFTWARE : ExitCode.OK;
  }
}
