package dev.gharial.lab.suite.race;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The program of {@code benchmarks/peers/Workloads.hs}, compiled when it is first needed. */
final class GhcPeer {
  static final List<String> COMPILER_FLAGS = List.of("-O2", "-threaded", "-rtsopts");

  private static final String SOURCE = "Workloads.hs";

  private final String ghc;
  private @Nullable Program program;

  record Program(Path binary, String version) {}

  GhcPeer(String ghc) {
    this.ghc = ghc;
  }

  /**
   * Empty if GHC is not installed. The binary stays in the scratch folder of the step that compiled
   * it, which lasts until the suite ends.
   */
  Optional<Program> program(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    if (program == null) {
      String version;
      try {
        version = workspace.printedBy(List.of(ghc, "--numeric-version")).strip();
      } catch (IOException absent) {
        return Optional.empty();
      }
      program = new Program(compile(workspace), "GHC " + version);
    }
    return Optional.of(program);
  }

  private Path compile(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    Path folder = Files.createDirectories(workspace.output().resolveSibling("ghc"));
    Path source = workspace.unpack("peers", SOURCE);
    Path binary = folder.resolve("workloads");
    List<String> command = new ArrayList<>(List.of(ghc, "-v0"));
    command.addAll(COMPILER_FLAGS);
    command.addAll(List.of("-outputdir", folder.toString(), "-o", binary.toString()));
    command.add(source.toString());
    try {
      workspace.printedBy(command);
    } catch (StepFailedException e) {
      throw new StepFailedException("ghc cannot compile " + SOURCE + ": " + e.getMessage());
    }
    return binary;
  }
}
