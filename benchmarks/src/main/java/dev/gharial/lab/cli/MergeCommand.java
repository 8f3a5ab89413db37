package dev.gharial.lab.cli;

import dev.gharial.lab.sweep.Merge;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gharial merge}: joins the shards of a sweep. */
@Command(
    name = "merge",
    description = "Joins the folders of a sweep's shards into one report.",
    footer = {"%nExamples:", "  gharial merge one two --out all"})
final class MergeCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(arity = "1..*", paramLabel = "DIR", description = "The folders of one sweep.")
  private List<Path> folders;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new or empty folder, or one of the same sweep (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "sweep");

  @Override
  public Integer call() throws IOException {
    return SweepCommand.print(Merge.of(folders, out), out, spec.commandLine());
  }
}
