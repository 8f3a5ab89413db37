package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.studies.BitmapStudy;
import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.suite.Plan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gharial bitmaps}: a byte for each mark against packed atomic bits. */
@Command(
    name = "bitmaps",
    description = "Compares a byte per mark with packed atomic bits, and recommends one.",
    footer = {
      """

      It measures marking of the graph on one thread and on two; the same on a small
      tree, where two threads keep writing the same cache lines; the workload end to
      end; and the space that the marks take. Sweeping and allocation get one short
      JMH fork each, which the recommendation does not use.

      The workload decides if it shows a clear difference, and otherwise marking on
      one thread does. If both are certainly within 5%%, atomic bits win on space.""",
      "%nExamples:",
      "  gharial bitmaps",
      "  gharial bitmaps --graph app.hprof --workload cache"
    })
final class BitmapsCommand extends SuiteCommand {
  @Mixin private GraphOptions graph = new GraphOptions(GraphKind.DEFAULT_OBJECTS);

  @Option(
      names = "--workload",
      completionCandidates = Names.OfWorkloads.class,
      paramLabel = "NAME|FILE",
      description = "What to run end to end, as for run (default: ${DEFAULT-VALUE}).")
  private String workload = "kv";

  @Mixin private WorkloadOptions options;

  BitmapsCommand() {
    super("bitmaps");
  }

  @Override
  public Integer call() throws InterruptedException {
    graph.check(options.classPath);
    options.resolve(workload);
    BitmapStudy study =
        new BitmapStudy(
            Preset.STANDARD,
            new LinkedHashMap<>(Map.of(BitmapStudy.MARK, graph.name)),
            graph.objects,
            options.forRun(workload),
            options.classPath,
            command());
    return run(Plan.forBitmaps(study), true);
  }

  /** A file is known by its name alone. */
  private String command() {
    String command =
        "scripts/gharial bitmaps --graph %s --objects %s --workload %s"
            .formatted(quoted(graph.name), graph.objects, quoted(workload));
    return options.size == null ? command : command + " --size " + options.size;
  }

  private static String quoted(String name) {
    return Shell.join(List.of(Graphs.label(name)));
  }
}
