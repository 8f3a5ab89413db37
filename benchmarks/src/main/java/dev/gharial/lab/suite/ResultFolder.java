package dev.gharial.lab.suite;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.runtime.files.Permissions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The place that a run's results end up in.
 *
 * <p>A run writes into a draft beside it, and the draft takes its place by renaming. Only a folder
 * that holds nothing but the files listed in its own {@code summary.json} is ever replaced.
 *
 * <p>The draft of {@code DIR} is {@code .DIR.unfinished}. If a step fails, it becomes {@code
 * DIR.failed}, and {@code DIR} stays as it was.
 */
public final class ResultFolder {
  static final String SUMMARY = "summary.json";
  static final String REPORT = "index.html";
  static final String CSV = "results.csv";

  private final Path path;

  private ResultFolder(Path path) {
    this.path = path;
  }

  /**
   * Checks, before anything is measured, that results can go to {@code out}. Changes nothing.
   *
   * @throws IOException with a one-line message, if they cannot
   */
  public static ResultFolder at(Path out) throws IOException {
    Path path = Files.exists(out) ? out.toRealPath() : out.toAbsolutePath().normalize();
    if (Path.of("").toRealPath().startsWith(path)) {
      throw new IOException(out + " is or holds the working directory: give --out another folder");
    }
    ResultFolder folder = new ResultFolder(path);
    folder.requireReplaceable();
    Path ancestor = path.getParent();
    while (ancestor != null && !Files.exists(ancestor)) {
      ancestor = ancestor.getParent();
    }
    if (ancestor == null || !Files.isDirectory(ancestor) || !Files.isWritable(ancestor)) {
      throw new IOException("cannot write " + out + ": " + ancestor + " is not a writable folder");
    }
    return folder;
  }

  Path path() {
    return path;
  }

  /** Where a failed run's results go, so that the last good ones stay. */
  ResultFolder forFailedRun() {
    return new ResultFolder(path.resolveSibling(path.getFileName() + ".failed"));
  }

  /** Where a run writes until it ends: on the same file system, and found again after a crash. */
  Path draft() {
    return path.resolveSibling("." + path.getFileName() + ".unfinished");
  }

  /** Makes a draft that holds no results yet as private as this folder is. */
  void protect(Path draft) throws IOException {
    Permissions.copy(path, draft);
  }

  /** Puts the draft in this folder's place. If that fails, both are as they were. */
  void replaceWith(Path draft) throws IOException {
    requireReplaceable();
    if (!Files.exists(path)) {
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
      return;
    }
    for (String file : FileTrees.files(draft)) {
      Permissions.copy(path.resolve(file), draft.resolve(file));
    }
    protect(draft);
    Path previous = hiddenSibling();
    Files.move(path, previous, StandardCopyOption.ATOMIC_MOVE);
    try {
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      Files.move(previous, path, StandardCopyOption.ATOMIC_MOVE);
      throw e;
    }
    removeReplaced();
  }

  /** Also removes what a run left that was killed as it replaced this folder. */
  private void removeReplaced() throws IOException {
    String hidden =
        Pattern.quote("." + path.getFileName() + ".")
            + "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";
    try (Stream<Path> siblings = Files.list(path.resolveSibling("."))) {
      for (Path each : siblings.toList()) {
        if (String.valueOf(each.getFileName()).matches(hidden)) {
          FileTrees.delete(each);
        }
      }
    }
  }

  private Path hiddenSibling() {
    return path.resolveSibling("." + path.getFileName() + "." + UUID.randomUUID());
  }

  private void requireReplaceable() throws IOException {
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (!Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      throw new IOException(path + " is not a folder: give --out a new or empty folder");
    }
    Set<String> own = ownFiles();
    List<String> foreign = FileTrees.files(path).stream().filter(f -> !own.contains(f)).toList();
    if (!foreign.isEmpty()) {
      throw new IOException(
          "%s holds %s, which the suite did not write: move it, or give --out another folder"
              .formatted(path, foreign.getFirst()));
    }
  }

  private Set<String> ownFiles() {
    Set<String> own = new HashSet<>();
    try {
      JsonNode summary = JsonFiles.read(path.resolve(SUMMARY), JsonNode.class);
      if (summary.has("formatVersion") && summary.has("sections")) {
        summary.path("files").forEach(file -> own.add(file.asText()));
      }
    } catch (UncheckedIOException expected) {
      // Without a readable summary, no file is known to be a result.
    }
    return own;
  }
}
