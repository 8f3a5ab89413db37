package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The options that choose a graph to mark. */
final class GraphOptions {
  @Option(
      names = "--graph",
      paramLabel = "NAME|FILE",
      completionCandidates = Names.OfGraphs.class,
      description =
          "What to mark: a captured .heap, a JVM heap dump (.hprof or .hprof.gz), a .stg program,"
              + " a workload's class, or one of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
  String name = GraphKind.SHUFFLED_TREE.label();

  @Option(
      names = "--objects",
      paramLabel = "N",
      description =
          "The size of a generated graph, from 1 to "
              + GraphKind.MAX_OBJECTS
              + " (default: ${DEFAULT-VALUE}).")
  int objects;

  GraphOptions(int usualObjects) {
    objects = usualObjects;
  }

  /** Refuses at once a graph that a step would refuse. */
  void check(String classPath) {
    GraphKind.requireSize(objects);
    if (!classPath.isEmpty()) {
      System.setProperty("gharial.classPath", classPath);
    }
    Graphs.check(name);
    if (!Graphs.names().contains(name)
        && Files.isRegularFile(Path.of(name))
        && !name.endsWith(".stg")) {
      // Damage inside a saved heap shows only when it is read.
      Graphs.load(name, objects, line -> {}).close();
    }
  }
}
