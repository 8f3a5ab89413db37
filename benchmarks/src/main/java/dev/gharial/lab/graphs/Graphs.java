package dev.gharial.lab.graphs;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Opens whatever {@code --graph} may name. A name wins over a file that is called the same. */
public final class Graphs {
  /** The name of a new dump of {@code javac} at work. */
  public static final String JAVAC = "javac";

  private Graphs() {}

  public static List<String> names() {
    List<String> names = new ArrayList<>(GraphKind.labels());
    names.add(JAVAC);
    names.addAll(WorkloadHeap.names());
    return names;
  }

  /** What results call a graph: its name, or its file's name without the folder. */
  public static String label(String nameOrFile) {
    Path name = Path.of(nameOrFile).getFileName();
    return name == null ? nameOrFile : name.toString();
  }

  /** As {@link #load}, and prints the graph's {@link Graph#notes notes} too. */
  public static Graph open(String nameOrFile, int objects, PrintWriter progress) {
    Graph graph = load(nameOrFile, objects, progress::println);
    graph.notes().forEach(progress::println);
    progress.flush();
    return graph;
  }

  /**
   * Builds the graph of this name, or loads a heap dump.
   *
   * @param objects the size of a generated graph, and roughly that of a workload's heap
   * @throws IllegalArgumentException if there is no such graph, or the file is not a whole dump
   */
  public static Graph load(String nameOrFile, int objects, Consumer<String> progress) {
    GraphKind.requireSize(objects);
    if (GraphKind.labels().contains(nameOrFile)) {
      return GraphKind.named(nameOrFile).build(objects);
    }
    if (WorkloadHeap.names().contains(nameOrFile)) {
      return WorkloadHeap.build(nameOrFile, objects, progress);
    }
    if (nameOrFile.equals(JAVAC)) {
      progress.accept("dumping the heap of javac");
      return JavacDump.load();
    }
    Path file = Path.of(nameOrFile);
    if (nameOrFile.contains(".") || (!nameOrFile.isEmpty() && Files.exists(file))) {
      return HeapDump.load(file).graph();
    }
    throw new IllegalArgumentException(
        "unknown graph '%s'; choose one of %s, or give a heap dump's file"
            .formatted(nameOrFile, String.join(", ", names())));
  }
}
