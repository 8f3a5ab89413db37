package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.run.Runnables;
import dev.gharial.lab.studies.BitmapStudy;
import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.suite.Plan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code gharial bitmaps}: a byte for each mark against packed atomic bits. */
@Command(
    name = "bitmaps",
    description = "Compares a byte per mark with packed atomic bits, and recommends one.",
    footer = {
      "%nExamples:",
      "  gharial bitmaps",
      "  gharial bitmaps --graph app.hprof --workload cache"
    })
final class BitmapsCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--graph",
      completionCandidates = Names.OfGraphs.class,
      paramLabel = "NAME|FILE",
      description = "What to mark, as for mark (default: ${DEFAULT-VALUE}).")
  private String graph = GraphKind.SHUFFLED_TREE.label();

  @Option(
      names = "--objects",
      paramLabel = "N",
      description = "The size of a generated graph (default: ${DEFAULT-VALUE}).")
  private int objects = GraphKind.DEFAULT_OBJECTS;

  @Option(
      names = "--workload",
      completionCandidates = Names.OfWorkloads.class,
      paramLabel = "NAME|FILE",
      description = "What to run end to end, as for run (default: ${DEFAULT-VALUE}).")
  private String workload = "kv";

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "The workload's size (default: its standard size).")
  private @Nullable Integer size;

  @Mixin private ClassPathOption classPath;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new, empty or earlier result folder (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "bitmaps");

  @Override
  public Integer call() throws InterruptedException {
    classPath.checkGraph(graph, objects);
    Runnables.resolve(workload, classPath.value, size);
    List<String> run = new ArrayList<>(List.of(workload));
    String command =
        "scripts/gharial bitmaps --graph %s --objects %s --workload %s"
            .formatted(quoted(graph), objects, quoted(workload));
    if (size != null) {
      run.addAll(List.of("--size", size.toString()));
      command += " --size " + size;
    }
    run.addAll(classPath.forRun());
    SequencedMap<String, String> graphs = new LinkedHashMap<>(Map.of(BitmapStudy.MARK, graph));
    BitmapStudy study =
        new BitmapStudy(Preset.STANDARD, graphs, objects, run, classPath.value, command);
    return SuiteRuns.run(spec, Plan.forBitmaps(study), out, true);
  }

  /** A file is known by its name alone. */
  private static String quoted(String name) {
    String shown = Graphs.label(name);
    return shown.matches("[\\w.:][\\w.:-]*") ? shown : Shell.quote(shown);
  }
}
