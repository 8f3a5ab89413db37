package dev.gharial.lab.run;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.workloads.ClassWorkload;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what a word on the command line names, among all that {@code gharial run} takes. */
public final class Runnables {
  /** How a subject is run. A graph is replayed, whether it is named or in a file. */
  public enum Kind {
    BUILT_IN,
    CLASS,
    PROGRAM,
    GRAPH
  }

  /**
   * Something that can be run.
   *
   * @param name what results call it; for a file, its name without the folder
   * @param file of a program or a saved heap
   * @param workload of a built-in workload or a class
   * @param program of a {@code .stg} file
   */
  public record Subject(
      Kind kind,
      String name,
      @Nullable Path file,
      @Nullable Workload workload,
      @Nullable StgProgram program) {}

  private Runnables() {}

  /**
   * Checks that {@code word} could start at this size, without loading a heap.
   *
   * @param classPath as {@code --class-path} takes it; may be empty
   * @param size null for the default
   * @throws IllegalArgumentException worded for the command line, if it could not
   */
  public static Subject resolve(String word, String classPath, @Nullable Integer size) {
    if (endsWith(word, ".stg")) {
      Path file = Path.of(word);
      requireSize(word, size, 0, Integer.MAX_VALUE);
      return new Subject(Kind.PROGRAM, Graphs.label(word), file, null, compile(file));
    }
    boolean saved =
        Stream.of(".heap", ".hprof", ".hprof.gz", ".hs").anyMatch(end -> endsWith(word, end));
    if (saved || (Workloads.named(word).isEmpty() && Graphs.names().contains(word))) {
      requireSize(word, size, 1, Integer.MAX_VALUE);
      return new Subject(Kind.GRAPH, Graphs.label(word), saved ? Path.of(word) : null, null, null);
    }
    Workload workload = ClassWorkload.builtInOrLoaded(word, ClassWorkload.classPath(classPath));
    requireSize(word, size == null ? workload.defaultSize() : size, 1, workload.maxSize());
    Kind kind = workload instanceof ClassWorkload ? Kind.CLASS : Kind.BUILT_IN;
    return new Subject(kind, workload.name(), null, workload, null);
  }

  private static boolean endsWith(String word, String end) {
    return word.toLowerCase(Locale.ROOT).endsWith(end);
  }

  private static StgProgram compile(Path file) {
    try {
      return StgProgram.compile(file);
    } catch (IOException e) {
      throw AtomicFiles.failure("read", file, e);
    } catch (StgException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  static void requireSize(String name, @Nullable Integer size, int least, int most) {
    if (size != null && (size < least || size > most)) {
      throw new IllegalArgumentException(
          "--size " + size + " is out of range; " + name + " takes " + least + " to " + most);
    }
  }
}
