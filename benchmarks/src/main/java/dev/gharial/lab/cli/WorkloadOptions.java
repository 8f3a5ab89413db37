package dev.gharial.lab.cli;

import dev.gharial.lab.run.Runnables;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code gharial run} that other commands hand on to it. */
final class WorkloadOptions {
  @Option(
      names = "--size",
      paramLabel = "N",
      description =
          "A workload's size (default: its standard size), a replayed graph's number of"
              + " operations, or a program's argument 0.")
  @Nullable Integer size;

  @Option(
      names = "--class-path",
      paramLabel = "PATH",
      description = "Folders and jars that hold a workload's class.")
  String classPath = "";

  Runnables.Subject resolve(String workload) {
    return Runnables.resolve(workload, classPath, size);
  }

  /** The arguments of {@code gharial run}, the workload first. */
  List<String> forRun(String workload) {
    List<String> words = new ArrayList<>(List.of(workload));
    words.addAll(size == null ? List.of() : List.of("--size", size.toString()));
    words.addAll(classPath.isEmpty() ? List.of() : List.of("--class-path", classPath));
    return words;
  }
}
