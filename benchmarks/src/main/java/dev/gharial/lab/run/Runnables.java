package dev.gharial.lab.run;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.graphs.Programs;
import dev.gharial.lab.replay.Replay;
import dev.gharial.lab.workloads.ClassWorkload;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.StgProgram;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what a word on the command line names, among all that {@code gharial run} takes. */
public final class Runnables {
  /**
   * Something that can be run. A graph is replayed, whether it is named or in a file.
   *
   * @param name what results call it; for a file, its name without the folder
   * @param file of a program or a saved heap
   * @param workload of all but a program
   * @param program of a {@code .stg} file
   */
  public record Subject(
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
    if (Programs.isProgram(word)) {
      Path file = Path.of(word);
      if (size != null && size < 0) {
        throw new IllegalArgumentException("--size must be at least 0, not " + size);
      }
      return new Subject(Graphs.label(word), file, null, Programs.compile(file));
    }
    String lower = word.toLowerCase(Locale.ROOT);
    boolean saved =
        Stream.of(".heap", ".hprof", ".hprof.gz", ".hs", ".lhs").anyMatch(lower::endsWith);
    Workload workload;
    if (saved || Graphs.names().contains(word)) {
      Graphs.check(word);
      workload = new Replay(word);
    } else {
      workload = ClassWorkload.builtInOrLoaded(word, ClassWorkload.classPath(classPath));
    }
    workload.requireSize(size == null ? workload.defaultSize() : size);
    return new Subject(workload.name(), saved ? Path.of(word) : null, workload, null);
  }
}
