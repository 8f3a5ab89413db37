package dev.gharial.lab.graphs;

import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;

/** The files of lazy programs, which a user may name as a workload or as a graph. */
public final class Programs {
  private Programs() {}

  public static boolean isProgram(String word) {
    return word.toLowerCase(Locale.ROOT).endsWith(".stg");
  }

  /** Compiles a file; any failure is worded for the command line. */
  public static StgProgram compile(Path file) {
    try {
      return StgProgram.compile(file);
    } catch (IOException e) {
      throw AtomicFiles.failure("read", file, e);
    } catch (StgException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
