package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.MarkComparison;
import dev.gharial.lab.mark.MarkResult;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code gharial mark}: every mark loop on one graph. */
@Command(
    name = "mark",
    description = "Times the mark loops and bitmaps on one graph, beside the same loop in C.",
    footer = {
      "%nThe C loop is built with the compiler that CC names, or cc, if there is one.",
      "%nExamples:",
      "  gharial mark --graph random --objects 100000",
      "  gharial mark --graph app.hprof --json mark.json"
    })
final class MarkCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Option(
      names = "--graph",
      paramLabel = "NAME|FILE",
      completionCandidates = Names.OfGraphs.class,
      description =
          "A JVM heap dump (.hprof or .hprof.gz), or one of ${COMPLETION-CANDIDATES}"
              + " (default: ${DEFAULT-VALUE}).")
  private String graph = GraphKind.SHUFFLED_TREE.label();

  @Option(
      names = "--objects",
      paramLabel = "N",
      description =
          "Its size, unless it is a dump, from 1 to "
              + GraphKind.MAX_OBJECTS
              + " (default: ${DEFAULT-VALUE}).")
  private int objects = GraphKind.DEFAULT_OBJECTS;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description =
          "Samples of each variant, from 1 to "
              + MarkComparison.MAX_ROUNDS
              + " (default: ${DEFAULT-VALUE}).")
  private int rounds = 3;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description =
          "Also run the default loop on this many threads, from 1 to "
              + MarkComparison.MAX_THREADS
              + " (default: 2, or 1 on one processor).")
  private int threads = Math.min(2, Runtime.getRuntime().availableProcessors());

  @Option(names = "--json", paramLabel = "FILE", description = "Save the measurements as JSON.")
  private @Nullable Path json;

  @Override
  public void run() {
    if (json != null) {
      JsonFiles.requireWritable(json);
    }
    PrintWriter err = spec.commandLine().getErr();
    MarkResult result = new MarkComparison(err::println).run(graph, objects, rounds, threads);
    result.table().forEach(spec.commandLine().getOut()::println);
    if (json != null) {
      JsonFiles.write(json, result);
    }
  }
}
