package dev.gharial.lab.capture;

import dev.gharial.lab.process.Cleanup;
import dev.gharial.lab.process.FileTrees;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** A new folder, which is removed when it is closed or when the JVM is told to stop. */
public final class Scratch implements AutoCloseable {
  private final Path folder;
  private final Cleanup cleanup;

  /** Makes it among the system's temporary files. */
  public Scratch() throws IOException {
    this(Path.of(System.getProperty("java.io.tmpdir")));
  }

  public Scratch(Path parent) throws IOException {
    Path made = Files.createTempDirectory(parent, "gharial-heap").toAbsolutePath();
    PrintWriter log = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    folder = made;
    cleanup = new Cleanup(() -> FileTrees.discard(made, log));
  }

  public Path folder() {
    return folder;
  }

  @Override
  public void close() {
    cleanup.finish();
  }
}
