package dev.gharial.lab.studies;

import dev.gharial.lab.harness.LeftOutException;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The program of {@code benchmarks/peers/Workloads.hs}, compiled when it is first needed. */
record GhcPeer(Path binary, String version) {
  static final List<String> COMPILER_FLAGS = List.of("-O2", "-threaded", "-rtsopts");

  /** The setting of the environment under which it asks for huge pages. */
  static final String HUGE_PAGES = "HUGE_PAGES=1";

  static final boolean HAS_HUGE_PAGES = System.getProperty("os.name").equals("Linux");

  static GhcPeer compile(Workspace workspace, String ghc)
      throws StepFailedException, IOException, InterruptedException {
    String version;
    try {
      version = workspace.start(List.of(ghc, "--numeric-version")).strip();
    } catch (IOException absent) {
      throw new LeftOutException(
          "GHC is not installed (sudo apt-get install ghc, or ghcup install ghc --set)");
    }
    Path binary = workspace.shared().resolve("ghc-workloads");
    if (!Files.exists(binary)) {
      List<String> command = new ArrayList<>(List.of(ghc, "-v0", "-o", binary.toString()));
      command.addAll(COMPILER_FLAGS);
      command.addAll(List.of("-outputdir", workspace.scratch().toString()));
      command.add(workspace.unpack("peers/Workloads.hs").toString());
      if (HAS_HUGE_PAGES) {
        command.add(workspace.unpack("peers/huge-pages.c").toString());
        command.add("-optl-Wl,--wrap=mmap,--wrap=mmap64,--wrap=madvise");
      }
      try {
        workspace.start(command);
      } catch (StepFailedException e) {
        throw new StepFailedException("ghc cannot compile Workloads.hs: " + e.getMessage());
      }
    }
    return new GhcPeer(binary, "GHC " + version);
  }
}
