package dev.gharial.lab.graphs;

import dev.gharial.lab.capture.Scratch;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The two real heaps that need no input: those of {@code javac} and of GHC at work. */
final class CompilerHeaps {
  private static final Duration TIME_OUT = Duration.ofMinutes(5);

  private CompilerHeaps() {}

  static Optional<String> missing(String name) {
    if (name.equals(Graphs.GHC)) {
      return Optional.of("this build cannot capture GHC");
    }
    return ModuleLayer.boot().findModule("jdk.compiler").isPresent()
        ? Optional.empty()
        : Optional.of("this Java has no javac; use a JDK");
  }

  /** Saves the heap in a temporary folder, loads it, and removes the folder. */
  static Graph load(String name, Function<Path, Graph> loader) {
    try (Scratch scratch = new Scratch()) {
      return loader.apply(save(name, scratch.folder()));
    } catch (IOException e) {
      throw failure(name, e);
    }
  }

  static Path save(String name, Path folder) {
    Path file = folder.resolve(name + (name.equals(Graphs.GHC) ? ".heap" : ".hprof"));
    if (Files.exists(file)) {
      return file;
    }
    Graphs.check(name);
    try (Scratch scratch = new Scratch(Files.createDirectories(folder))) {
      Path made = scratch.folder().resolve(file.getFileName());
      Path log = scratch.folder().resolve("output");
      ChildProcess.run(javac(made), TIME_OUT, log, log);
      return Files.move(made, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | StepFailedException e) {
      throw failure(name, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure(name, new IOException("interrupted", e));
    }
  }

  private static List<String> javac(Path dump) {
    return ChildJvm.command(
        List.of("-XX:TieredStopAtLevel=1"),
        System.getProperty("java.class.path"),
        JavacAtWork.class.getName(),
        List.of(dump.toString()));
  }

  private static IllegalStateException failure(String name, Exception cause) {
    return new IllegalStateException(
        "cannot dump the heap of " + name + ": " + cause.getMessage(), cause);
  }
}
