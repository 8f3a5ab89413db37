package dev.gharial.lab.suite.parts;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.workloads.Workloads;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What the two bitmaps are compared on.
 *
 * @param size null for the workload's own
 */
public record BitmapQuestion(String graph, int objects, String workload, @Nullable Integer size) {
  public static final String TITLE = "A byte per mark, or atomic bits";

  public static final BitmapQuestion USUAL =
      new BitmapQuestion("shuffled-tree", GraphKind.DEFAULT_OBJECTS, "kv", null);

  /** Refuses at once what a later step would. */
  public BitmapQuestion {
    if (objects < 1 || objects > GraphKind.MAX_OBJECTS || (size != null && size < 1)) {
      throw new IllegalArgumentException(
          "--objects must be from 1 to " + GraphKind.MAX_OBJECTS + ", and --size at least 1");
    }
    if (!isFile(graph) && !Graphs.names().contains(graph)) {
      throw new IllegalArgumentException(
          "'" + graph + "' is neither a graph nor a file; see gharial mark --help");
    }
    if (!isFile(workload) && Workloads.named(workload).isEmpty()) {
      throw new IllegalArgumentException(
          "'" + workload + "' is neither a workload nor a file; see gharial run --help");
    }
  }

  private static boolean isFile(String name) {
    return Files.isRegularFile(Path.of(name));
  }

  /** The graph as a step's JVM is given it. As everywhere, a name wins over a file. */
  String graphArgument() {
    return Graphs.names().contains(graph) ? graph : absolute(graph);
  }

  String workloadArgument() {
    return Workloads.named(workload).isPresent() ? workload : absolute(workload);
  }

  private static String absolute(String file) {
    return Path.of(file).toAbsolutePath().toString();
  }

  /** The command that asks it, with a file known by its name alone. */
  public String command() {
    return "scripts/gharial bitmaps --graph %s --objects %s --workload %s%s"
        .formatted(
            quoted(graph),
            Integer.toString(objects),
            quoted(workload),
            size == null ? "" : " --size " + size);
  }

  private static String quoted(String name) {
    String shown = Graphs.label(name);
    return shown.matches("[\\w.:][\\w.:-]*") ? shown : Shell.quote(shown);
  }
}
