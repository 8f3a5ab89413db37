package dev.gharial.lab.process;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Lists and deletes folders. Neither follows a symbolic link. */
public final class FileTrees {
  private FileTrees() {}

  /** Everything below the folder that is not a folder: relative, with {@code /}, and sorted. */
  public static List<String> files(Path folder) throws IOException {
    try (Stream<Path> tree = Files.walk(folder)) {
      return tree.filter(path -> !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS))
          .map(path -> folder.relativize(path).toString().replace(File.separatorChar, '/'))
          .sorted()
          .toList();
    }
  }

  /** As {@link #delete}, but a failure is only written to the log. */
  public static void discard(Path folder, PrintWriter log) {
    try {
      delete(folder);
    } catch (IOException | UncheckedIOException e) {
      log.println("could not remove " + folder + ": " + e.getMessage());
      log.flush();
    }
  }

  /** Deletes the folder and all that it holds, if it exists. */
  public static void delete(Path folder) throws IOException {
    if (!Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
