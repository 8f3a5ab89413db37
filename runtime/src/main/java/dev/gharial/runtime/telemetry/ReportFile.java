package dev.gharial.runtime.telemetry;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** Opens the files that a heap reports to. */
public final class ReportFile {
  private ReportFile() {}

  /** The path that a flag names. */
  public static Path path(String flag, String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new IllegalArgumentException(flag + " names no valid file: " + e.getReason(), e);
    }
  }

  /** Fails as {@link #open} would, but leaves whatever is there as it is. */
  public static void requireWritable(String flag, Path file) {
    Path folder = file.toAbsolutePath().getParent();
    String cause = null;
    if (folder == null || Files.isDirectory(file)) {
      cause = "it is a folder";
    } else if (!Files.isDirectory(folder)) {
      cause = "there is no folder " + folder;
    } else if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      cause = "permission denied";
    }
    if (cause != null) {
      throw failure(flag, file, new IOException(cause));
    }
  }

  /**
   * Creates or empties a file. The stream is unbuffered, an interrupt does not close it, and a
   * write that fails leaves nothing of itself.
   *
   * @throws UncheckedIOException naming the flag, the file and the cause
   */
  public static OutputStream open(String flag, Path file) {
    requireWritable(flag, file);
    try {
      return new WholeWrites(file);
    } catch (IOException e) {
      throw failure(flag, file, e);
    }
  }

  /** The error for a file that could not be written. */
  public static UncheckedIOException failure(String flag, Path file, IOException cause) {
    String reason = String.valueOf(cause.getMessage()).replaceFirst("(?s)^.* \\((.*)\\)$", "$1");
    return new UncheckedIOException(
        ("cannot write " + file + " for " + flag + ": " + reason).replaceAll("\\p{Cntrl}", "?"),
        cause);
  }
}
