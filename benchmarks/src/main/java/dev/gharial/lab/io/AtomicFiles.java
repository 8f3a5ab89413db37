package dev.gharial.lab.io;

import dev.gharial.runtime.files.Draft;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Writes files so that a reader sees the old contents or the new, and never a part. */
public final class AtomicFiles {
  private AtomicFiles() {}

  /**
   * Replaces {@code file} with {@code contents}. A symbolic link is followed, and a pipe or a
   * device is written in place, since moving a file over either would destroy it.
   */
  public static void write(Path file, byte[] contents) {
    write(file, new ByteArrayInputStream(contents));
  }

  public static void write(Path file, String text) {
    write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  /** As {@link #write(Path, byte[])}, with the contents of a file of any size. */
  public static void copy(Path source, Path file) throws IOException {
    try (InputStream contents = Files.newInputStream(source)) {
      write(file, contents);
    }
  }

  private static void write(Path file, InputStream contents) {
    try {
      if (isPipeOrDevice(file)) {
        append(file, contents);
        return;
      }
      Draft.replace(
          resolve(file), channel -> contents.transferTo(Channels.newOutputStream(channel)));
    } catch (IOException e) {
      throw failure("write", file, e);
    }
  }

  private static void append(Path file, InputStream contents) throws IOException {
    try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
      contents.transferTo(out);
    }
  }

  /** Fails now if {@link #write} would fail later, and leaves the file as it is. */
  public static void requireWritable(Path file) {
    try {
      if (!isPipeOrDevice(file)) {
        Draft.requirePossible(resolve(file));
      } else if (!Files.isWritable(file)) {
        throw new AccessDeniedException(file.toString());
      }
    } catch (IOException e) {
      throw failure("write", file, e);
    }
  }

  /** Words the failure to read or write a file for the command line. */
  public static UncheckedIOException failure(String verb, Path file, IOException cause) {
    return new UncheckedIOException("cannot " + verb + " " + file + ": " + reason(cause), cause);
  }

  private static String reason(IOException cause) {
    if (cause instanceof FileSystemException failure && failure.getReason() != null) {
      return failure.getReason();
    }
    if (cause instanceof ClosedByInterruptException) {
      return "the thread was interrupted";
    }
    if (cause instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    return String.valueOf(cause.getMessage()).lines().findFirst().orElse("unknown cause");
  }

  private static boolean isPipeOrDevice(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
  }

  private static Path resolve(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("it is a folder; name a file");
    }
    if (Files.exists(file)) {
      if (file.toString().matches("/dev/(stdout|stderr|fd/[0-9]+)")) {
        throw new IOException("it is redirected to a file, which would be replaced; name a file");
      }
      if (!Files.isWritable(file)) {
        throw new AccessDeniedException(file.toString());
      }
      return file.toRealPath();
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new IOException("there is no folder " + folder);
    }
    return file;
  }
}
