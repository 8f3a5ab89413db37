package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** The option of the commands that take a user's class as a graph or a workload. */
final class ClassPathOption {
  @Option(
      names = "--class-path",
      paramLabel = "PATH",
      description = "Jars and folders in which to find a workload's class.")
  String value = "";

  List<String> forRun() {
    return value.isEmpty() ? List.of() : List.of("--class-path", value);
  }

  /** Refuses at once a graph that a step would refuse. */
  void checkGraph(String graph, int objects) {
    GraphKind.requireSize(objects);
    if (!value.isEmpty()) {
      System.setProperty("gharial.classPath", value);
    }
    Graphs.check(graph);
    if (!Graphs.names().contains(graph)
        && Files.isRegularFile(Path.of(graph))
        && !graph.endsWith(".stg")) {
      // Damage inside a saved heap shows only when it is read.
      Graphs.load(graph, objects, line -> {}).close();
    }
  }
}
