package dev.gharial.lab.mark;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.lab.process.FileTrees;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds a C source of the jar as a shared library, in a temporary folder that it removes. */
public final class NativeCompiler implements AutoCloseable {
  private static final int TIME_OUT_SECONDS = 60;

  private final List<String> command;
  private final Path folder;

  public NativeCompiler(List<String> command) throws IOException {
    this.command = command;
    folder = Files.createTempDirectory("gharial-peer");
  }

  /** The words of the variable {@code CC}, which no shell reads; {@code cc} if it has none. */
  public static List<String> command(@Nullable String variable) {
    return variable == null || variable.isBlank()
        ? List.of("cc")
        : List.of(variable.strip().split("\\s+"));
  }

  /** Returns the library, which exists until the compiler is closed. */
  public Path compile(String resource, List<String> flags) throws IOException {
    Path source = unpack(resource, "peer.c");
    unpack("/peers/heap.h", "heap.h");
    Path library = folder.resolve(System.mapLibraryName("peer"));
    List<String> arguments = new ArrayList<>(flags);
    arguments.add("-DSEGMENT_SHIFT=" + Geometry.SEGMENT_SHIFT);
    arguments.add("-DBLOCK_SHIFT=" + Geometry.BLOCK_SHIFT);
    arguments.addAll(List.of("-o", library.toString(), source.toString()));
    run(arguments);
    return library;
  }

  private Path unpack(String resource, String name) throws IOException {
    try (InputStream text = NativeCompiler.class.getResourceAsStream(resource)) {
      if (text == null) {
        throw new IOException(resource + " is missing from the jar");
      }
      return Files.write(folder.resolve(name), text.readAllBytes());
    }
  }

  /** The compiler's own name for itself, or its command if it will not say. */
  public String version() {
    try {
      return run(List.of("--version")).lines().findFirst().orElse(command.getFirst());
    } catch (IOException e) {
      return command.getFirst();
    }
  }

  private String run(List<String> arguments) throws IOException {
    String name = "'" + command.getFirst() + "'";
    Path log = folder.resolve("output");
    Process process;
    try {
      process =
          new ProcessBuilder(Stream.concat(command.stream(), arguments.stream()).toList())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      throw new IOException(
          "no C compiler " + name + "; install one (on Debian: apt install gcc), or name it in CC",
          e);
    }
    try {
      process.getOutputStream().close();
      if (!process.waitFor(TIME_OUT_SECONDS, TimeUnit.SECONDS)) {
        throw new IOException(name + " did not finish in " + TIME_OUT_SECONDS + " seconds");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while waiting for " + name, e);
    } finally {
      process.destroyForcibly();
    }
    String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8).strip();
    if (process.exitValue() != 0) {
      String reason = output.lines().findFirst().map(line -> ": " + line).orElse("");
      throw new IOException(name + " ended with status " + process.exitValue() + reason);
    }
    return output;
  }

  @Override
  public void close() throws IOException {
    FileTrees.delete(folder);
  }
}
