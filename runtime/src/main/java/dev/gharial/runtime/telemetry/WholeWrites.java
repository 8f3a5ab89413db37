package dev.gharial.runtime.telemetry;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file that takes each write whole or not at all, so that a report on a full disk still ends with
 * a whole record. After a failure every write fails, and so does closing.
 */
final class WholeWrites extends OutputStream {
  private final Path file;
  private final OutputStream out;
  private long length;
  private @Nullable IOException failure;

  WholeWrites(Path file) throws IOException {
    this.file = file;
    out = new FileOutputStream(file.toFile());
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
    out.close();
    throwIfFailed();
  }
}
