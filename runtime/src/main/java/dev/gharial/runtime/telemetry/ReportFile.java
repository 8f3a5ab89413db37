package dev.gharial.runtime.telemetry;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file that a heap reports to. It is unbuffered, and an interrupt does not close it. It takes
 * each write whole or not at all, so that a report on a full disk still ends with a whole record.
 * After a failure every write fails, and so does closing.
 */
public final class ReportFile extends OutputStream {
  private final String flag;
  private final Path file;
  private final OutputStream out;
  private long length;
  private @Nullable IOException failure;

  /**
   * Creates or empties a file.
   *
   * @throws UncheckedIOException naming the flag, the file and the cause
   */
  public ReportFile(String flag, Path file) {
    this.flag = flag;
    this.file = file;
    requireWritable(flag, file);
    try {
      out = new FileOutputStream(file.toFile());
    } catch (IOException e) {
      throw failure(flag, file, e);
    }
  }

  /** The path that a flag names. */
  public static Path path(String flag, String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new IllegalArgumentException(flag + " names no valid file: " + e.getReason(), e);
    }
  }

  /** Fails as opening would, but leaves whatever is there as it is. */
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

  /** The error for a file that could not be written. */
  public static UncheckedIOException failure(String flag, Path file, IOException cause) {
    String reason = String.valueOf(cause.getMessage()).replaceFirst("(?s)^.* \\((.*)\\)$", "$1");
    return new UncheckedIOException(
        oneLine("cannot write " + file + " for " + flag + ": " + reason), cause);
  }

  public static String oneLine(String text) {
    return text.replaceAll("\\p{Cntrl}", "?");
  }

  /** Writes text. A failure must not stop a collection, so it waits for {@link #finish}. */
  public void print(String text) {
    try {
      write(text.getBytes(StandardCharsets.UTF_8));
    } catch (IOException ignored) {
      // Closing throws it again.
    }
  }

  public synchronized boolean hasFailed() {
    return failure != null;
  }

  /** Closes the file, and reports any failure under its name and its flag. */
  public void finish() {
    try {
      close();
    } catch (IOException e) {
      throw failure(flag, file, e);
    }
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int count) throws IOException {
    throwIfFailed();
    try {
      out.write(bytes, offset, count);
      length += count;
    } catch (IOException e) {
      failure = e;
      dropPartialWrite(e);
      throw e;
    }
  }

  private void dropPartialWrite(IOException cause) {
    if (Files.isRegularFile(file)) {
      // An interrupt would close a channel before it had done this.
      try (RandomAccessFile again = new RandomAccessFile(file.toFile(), "rw")) {
        again.setLength(Math.min(length, again.length()));
      } catch (IOException e) {
        cause.addSuppressed(e);
      }
    }
  }

  private void throwIfFailed() throws IOException {
    if (failure != null) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    try (out) {
      throwIfFailed();
    }
  }
}
