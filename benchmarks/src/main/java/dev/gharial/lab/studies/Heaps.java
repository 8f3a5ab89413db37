package dev.gharial.lab.studies;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.LeftOutException;
import dev.gharial.lab.harness.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The real heaps, each made once for all the steps of a run. */
public final class Heaps {
  static final List<String> REAL = List.of(Graphs.GHC, Graphs.JAVAC);

  private Heaps() {}

  /** What to give a step's process for this graph or workload: a real heap's file, or the word. */
  public static String argument(Workspace workspace, String word)
      throws LeftOutException, IOException {
    if (!REAL.contains(word)) {
      return word;
    }
    Optional<String> missing = Graphs.missing(word);
    if (missing.isPresent()) {
      throw new LeftOutException(missing.get());
    }
    try {
      return Graphs.save(word, workspace.shared()).toString();
    } catch (IllegalStateException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The parameters of a JMH benchmark on this graph. JMH would split a file's name at a comma. */
  public static List<String> parameters(Workspace workspace, String graph, int objects)
      throws LeftOutException, IOException {
    String word = argument(workspace, graph);
    if (word.contains(",")) {
      Path link = workspace.scratch().resolve(Graphs.label(word).replace(',', '_'));
      word = Files.createSymbolicLink(link, Path.of(word).toAbsolutePath()).toString();
    }
    return List.of("-p", "graph=" + word, "-p", "objects=" + objects);
  }
}
