package dev.gharial.lab.graphs;

import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Has {@link JavacAtWork} write a dump in a temporary folder, loads it, and removes the folder. */
final class JavacDump {
  private static final Duration TIME_OUT = Duration.ofSeconds(100);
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
        ChildProcess.run(command(dump), TIME_OUT, log, log);
        return HeapDump.load(dump).graph();
      } finally {
        FileTrees.delete(folder);
      }
    } catch (IOException | StepFailedException e) {
      throw new IllegalStateException(FAILED + e.getMessage(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(FAILED + "interrupted", e);
    }
  }

  private static List<String> command(Path dump) {
    return List.of(
        ChildJvm.JAVA,
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        System.getProperty("java.class.path"),
        JavacAtWork.class.getName(),
        dump.toString());
  }
}
