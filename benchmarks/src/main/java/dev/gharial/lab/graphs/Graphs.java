package dev.gharial.lab.graphs;

import dev.gharial.lab.capture.HeapFile;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Opens whatever {@code --graph} may name. A name wins over a file that is called the same. */
public final class Graphs {
  /** The name of a new dump of {@code javac} at work. */
  public static final String JAVAC = "javac";

  /** The name of a new capture of GHC at work. */
  public static final String GHC = "ghc";

  private Graphs() {}

  public static List<String> names() {
    List<String> names = new ArrayList<>(GraphKind.labels());
    names.add(JAVAC);
    names.add(GHC);
    names.addAll(WorkloadHeap.names());
    return names;
  }

  /** What results call a graph: its name, or its file's name without the folder. */
  public static String label(String nameOrFile) {
    Path name = Path.of(nameOrFile).getFileName();
    return name == null ? nameOrFile : name.toString();
  }

  /** Why the graph of this name cannot be had on this machine, if it cannot. */
  public static Optional<String> missing(String name) {
    return isCompiler(name) ? CompilerHeaps.missing(name) : Optional.empty();
  }

  /**
   * Refuses quickly what {@link #load} would refuse, as far as that shows without loading it.
   *
   * @throws IllegalArgumentException with one line that names the cause
   */
  public static void check(String nameOrFile) {
    if (names().contains(nameOrFile)) {
      Optional<String> reason = missing(nameOrFile);
      if (reason.isPresent()) {
        throw new IllegalArgumentException("no graph '" + nameOrFile + "': " + reason.get());
      }
      return;
    }
    if (WorkloadHeap.takes(nameOrFile)) {
      WorkloadHeap.check(nameOrFile);
      return;
    }
    Path file = Path.of(nameOrFile);
    if (nameOrFile.endsWith(".hs") || nameOrFile.endsWith(".lhs")) {
      throw new IllegalArgumentException(
          nameOrFile
              + " is Haskell source; compile it with ghc -dynamic, and save its heap with:"
              + " gharial capture --out FILE.heap -- ./PROGRAM");
    }
    if (!nameOrFile.contains(".") && (nameOrFile.isEmpty() || !Files.exists(file))) {
      throw new IllegalArgumentException(
          "unknown graph '%s'; choose one of %s, or give a heap dump's file, a FILE.stg or a workload's class"
              .formatted(nameOrFile, String.join(", ", names())));
    }
    if (!Files.isRegularFile(file)) {
      String why = Files.exists(file) ? "it is not a file" : "there is no such file";
      throw new IllegalArgumentException("cannot load " + file + ": " + why);
    }
    // Opening either kind of file checks it.
    if (HeapFile.isMeant(file)) {
      new HeapFile(file);
    } else {
      new HprofFile(file);
    }
  }

  /**
   * Makes the file of {@link #JAVAC} or {@link #GHC} in the folder, unless it is there already, so
   * that many processes can load the same heap.
   *
   * @return that file; any other name or file is returned as it is
   */
  public static Path save(String name, Path folder) {
    return isCompiler(name) ? CompilerHeaps.save(name, folder) : Path.of(name);
  }

  private static boolean isCompiler(String name) {
    return name.equals(JAVAC) || name.equals(GHC);
  }

  /** As {@link #load}, and prints the graph's {@link Graph#notes notes} too. */
  public static Graph open(String nameOrFile, int objects, PrintWriter progress) {
    Graph graph = load(nameOrFile, objects, progress::println);
    graph.notes().forEach(progress::println);
    progress.flush();
    return graph;
  }

  /**
   * Builds the graph of this name, or loads a heap dump or a capture.
   *
   * @param objects the size of a generated graph, and roughly that of a workload's heap
   * @throws IllegalArgumentException if there is no such graph, or the file is not whole
   */
  public static Graph load(String nameOrFile, int objects, Consumer<String> progress) {
    GraphKind.requireSize(objects);
    check(nameOrFile);
    if (GraphKind.labels().contains(nameOrFile)) {
      return GraphKind.named(nameOrFile).orElseThrow().build(objects);
    }
    if (isCompiler(nameOrFile)) {
      progress.accept("dumping the heap of " + nameOrFile);
      return CompilerHeaps.load(nameOrFile, Graphs::loadFile);
    }
    if (WorkloadHeap.takes(nameOrFile)) {
      return WorkloadHeap.build(nameOrFile, objects, progress);
    }
    return loadFile(Path.of(nameOrFile));
  }

  private static Graph loadFile(Path file) {
    return HeapFile.isMeant(file) ? CapturedHeap.load(file) : HeapDump.load(file).graph();
  }
}
