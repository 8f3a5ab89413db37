package dev.gharial.lab.cli;

import dev.gharial.lab.sweep.Merge;
import dev.gharial.lab.sweep.SweepFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial merge}: joins the shards of a sweep. */
@Command(
    name = "merge",
    description = "Joins the folders of a sweep's shards into one report.",
    footer = {
      """

      Machines are alike if their processor, cores, memory in whole GiB, operating
      system and JDK are the same. Runs from unlike machines are never pooled: each
      kind gets its own sections of the report.

      It refuses two measurements of one run, plans that differ in more than
      --repeats, and damaged files, before it writes anything. It notes missing
      runs, which a later merge or sweep can add.""",
      "%nExamples:",
      "  gharial merge one two --out all"
    })
final class MergeCommand extends Subcommand {
  @Parameters(arity = "1..*", paramLabel = "DIR", description = "The folders of one sweep.")
  private List<Path> folders;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new or empty folder, or one of the same sweep (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "sweep");

  @Override
  public Integer call() throws IOException {
    return report(Merge.of(folders, out), out.resolve(SweepFolder.REPORT));
  }
}
