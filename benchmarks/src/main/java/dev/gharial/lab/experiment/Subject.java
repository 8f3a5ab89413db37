package dev.gharial.lab.experiment;

import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.workloads.ClassWorkload;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A workload of a sweep.
 *
 * @param name of a built-in workload, a class, or a program's file without its folder
 * @param fingerprint of the program or the class path; empty for a built-in workload
 */
public record Subject(String name, String fingerprint) {
  static boolean namesProgram(String word) {
    return word.toLowerCase(Locale.ROOT).endsWith(".stg");
  }

  /** Finds the workload, and refuses one that could not start at this size. */
  static Subject resolve(String word, List<Path> classPath, @Nullable Integer size) {
    if (namesProgram(word)) {
      Path file = Path.of(word);
      try {
        StgProgram.compile(file);
      } catch (IOException e) {
        throw AtomicFiles.failure("read", file, e);
      } catch (StgException e) {
        throw new IllegalArgumentException(e.getMessage(), e);
      }
      requireSize(word, size, 0, Integer.MAX_VALUE);
      return new Subject(String.valueOf(file.getFileName()), Fingerprint.ofFile(file));
    }
    Workload workload = ClassWorkload.builtInOrLoaded(word, classPath);
    requireSize(word, size == null ? workload.defaultSize() : size, 1, workload.maxSize());
    return new Subject(
        workload.name(),
        workload instanceof ClassWorkload ? Fingerprint.ofClasses(classPath, "") : "");
  }

  private static void requireSize(String name, @Nullable Integer size, int least, int most) {
    if (size != null && (size < least || size > most)) {
      throw new IllegalArgumentException(
          "--size " + size + " is out of range; " + name + " takes " + least + " to " + most);
    }
  }
}
