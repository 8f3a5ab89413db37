package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.io.Patterns;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.studies.MarkResult;
import dev.gharial.lab.studies.MarkTable;
import dev.gharial.lab.studies.Preset;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gharial mark}: every mark loop on one graph. */
@Command(
    name = "mark",
    description = "Times the mark loops and bitmaps on one graph, beside the same loop in C.",
    footer = {
      """

      Graphs:
        shuffled-tree  A binary tree in random order, so nearly every edge misses
        tree           The same tree in depth-first order
        list           A list in address order, which leaves nothing to prefetch
        random         Three random edges from each object, mostly to marked ones
        wide-arrays    Arrays of 4096 leaves, which lie in random order
        heap:NAME      What that built-in workload leaves; heap: may be left off
        ghc, javac     A new snapshot of that compiler at work; ghc needs GHC
        FILE.stg       The heap of that program near its largest; likewise a class
        FILE.heap      A GHC program's heap, from gharial capture
        another file   A JVM's heap dump, compressed with gzip or not
      A generated node has 32 bytes. A built-in workload leaves about --objects
      objects, but window and fragment leave 1/32 as many. The rest have their own
      size. Loading takes 16 bytes of Java heap for each object of a capture, and
      about 40 for each of a dump.

      A variant's name is LOOP:DEPTH:ENQUEUE:BITMAP:THREADS. The C loops are built
      with the compiler that CC names, or cc, if there is one.""",
      "%nExamples:",
      "  gharial mark --graph random --objects 100000",
      "  gharial mark --graph app.heap --filter 'fifo.*byte' --json mark.json"
    })
final class MarkCommand extends Subcommand {
  private static final int MOST_ROUNDS = 1000;

  @Mixin private GraphOptions graph = new GraphOptions(GraphKind.DEFAULT_OBJECTS);

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description =
          "Fresh JVMs, in each of which all variants take turns, from 1 to "
              + MOST_ROUNDS
              + " (default: ${DEFAULT-VALUE}).")
  private int rounds = 3;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description =
          "Also run the default loop on this many threads, from 1 to "
              + Variant.MAX_THREADS
              + " (default: 2, or 1 on one processor).")
  private int threads = Math.min(2, Runtime.getRuntime().availableProcessors());

  @Option(
      names = "--filter",
      paramLabel = "REGEX",
      description = "Time only the default and the variants in whose names this is found.")
  private String filter = "";

  @Option(names = "--class-path", paramLabel = "PATH", description = "Where a --graph's class is.")
  private String classPath = "";

  @Option(names = "--json", paramLabel = "FILE", description = "Save the measurements as JSON.")
  private @Nullable Path json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    requireRounds(rounds, MOST_ROUNDS);
    MarkTable table = new MarkTable("mark", graph.name, graph.objects, variants(), classPath);
    graph.check(classPath);
    if (json != null) {
      AtomicFiles.requireWritable(json);
    }
    try (Harness harness = new Harness(Path.of(""), err())) {
      harness.runToSucceed(Step.inRounds(rounds, List.of(table.step(Preset.STANDARD))));
      MarkResult result = table.summary(harness.results());
      Table rows = table.table(harness.results());
      Stream.of(
              List.of(rows.title()),
              result.notes(),
              List.of(""),
              rows.lines(),
              List.of("", "prefetch: " + result.prefetch(), "C loop: " + result.cPeer()),
              harness.notes())
          .flatMap(List::stream)
          .forEach(out()::println);
      if (json != null) {
        JsonFiles.write(json, result);
      }
    }
    return ExitCode.OK;
  }

  private List<Variant> variants() {
    Predicate<String> wanted = Patterns.compile(filter).asPredicate();
    List<Variant> all = Variant.all(threads);
    refuse(
        all.stream().map(Variant::toString).noneMatch(wanted),
        "no variant matches '" + filter + "'; they have names such as " + Variant.DEFAULT);
    return all.stream()
        .filter(each -> each.equals(Variant.DEFAULT) || wanted.test(each.toString()))
        .toList();
  }
}
