package dev.gharial.lab.graphs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Has {@link JavacAtWork} write a dump in a temporary folder, loads it, and removes the folder. */
final class JavacDump {
  private static final int TIME_OUT_SECONDS = 100;
  private static final String FAILED = "cannot dump the heap of javac: ";

  private JavacDump() {}

  static Graph load() {
    try {
      Path folder = Files.createTempDirectory("gharial-javac");
      Path dump = folder.resolve("javac.hprof");
      Path log = folder.resolve("output");
      // For an interrupt, which skips the finally block. These go in reverse order.
      Stream.of(folder, dump, log).forEach(path -> path.toFile().deleteOnExit());
      try {
        write(dump, log);
        return HeapDump.load(dump).graph();
      } finally {
        try (Stream<Path> files = Files.walk(folder)) {
          for (Path file : files.toList().reversed()) {
            Files.delete(file);
          }
        }
      }
    } catch (IOException e) {
      throw new IllegalStateException(FAILED + e.getMessage(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(FAILED + "interrupted", e);
    }
  }

  private static void write(Path dump, Path log) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            JavacAtWork.class.getName(),
            dump.toString());
    List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
        .forEach(builder.environment()::remove);
    Process child = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Thread stopper = new Thread(child::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(stopper);
    try {
      if (!child.waitFor(TIME_OUT_SECONDS, TimeUnit.SECONDS)) {
        throw new IOException("it did not finish in " + TIME_OUT_SECONDS + " seconds");
      }
    } finally {
      child.destroyForcibly();
      Runtime.getRuntime().removeShutdownHook(stopper);
    }
    if (child.exitValue() != 0) {
      String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
      throw new IOException(output.lines().findFirst().orElse("status " + child.exitValue()));
    }
  }
}
