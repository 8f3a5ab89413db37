package dev.gharial.lab.graphs;

import dev.gharial.lab.capture.Capture;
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

  /** How often the declarations are repeated, which gives GHC about two million live objects. */
  private static final int REPEATS = 85;

  private static final String DECLARATIONS =
      """
      data Entry@ a = Credit@ {key@ :: a, amount@ :: Int} | Debit@ a Int String | Closed@
        deriving (Eq, Ord, Show)

      balance@ :: Ord a => a -> [Entry@ a] -> Int
      balance@ key entries =
        sum [n * @ | Credit@ k n <- entries, k == key]
          - sum [n + length note | Debit@ k n note <- entries, k < key]

      """;

  private CompilerHeaps() {}

  static Optional<String> missing(String name) {
    if (name.equals(Graphs.GHC)) {
      return Capture.missing(Graphs.GHC);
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
      if (name.equals(Graphs.GHC)) {
        Capture.run(ghc(scratch.folder(), log), Graphs.GHC, TIME_OUT, made);
      } else {
        ChildProcess.run(javac(made), TIME_OUT, log, log);
      }
      return Files.move(made, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException
        | StepFailedException
        | IllegalArgumentException
        | IllegalStateException e) {
      throw failure(name, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure(name, new IOException("interrupted", e));
    }
  }

  /** GHC compiling a generated module as far as assembly code. */
  private static ProcessBuilder ghc(Path folder, Path log) throws IOException {
    StringBuilder module = new StringBuilder("module Ledger where\n\n");
    for (int i = 0; i < REPEATS; i++) {
      module.append(DECLARATIONS.replace("@", Integer.toString(i)));
    }
    Files.writeString(folder.resolve("Ledger.hs"), module);
    ProcessBuilder ghc =
        new ProcessBuilder(Graphs.GHC, "-S", "-O0", "-package-env=-", "Ledger.hs")
            .directory(folder.toFile())
            .redirectOutput(log.toFile())
            .redirectErrorStream(true);
    ghc.environment().remove("GHCRTS");
    return ghc;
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
