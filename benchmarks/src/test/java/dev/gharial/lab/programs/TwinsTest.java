package dev.gharial.lab.programs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.testing.Installed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the expected outputs to real GHC. */
class TwinsTest {
  @TempDir Path folder;

  @ParameterizedTest(name = "{0}")
  @MethodSource("dev.gharial.lab.programs.Example#all")
  void ghcPrintsTheExpectedOutputs(Example example) throws IOException, InterruptedException {
    Installed.assumeGhcTool("ghc");
    String binary = folder.resolve("twin").toString();
    run(
        "ghc",
        "-v0",
        "-O",
        "-outputdir",
        folder.toString(),
        "-o",
        binary,
        example.twin().toString());
    assertThat(run(binary)).isEqualTo(example.expected());
    assertThat(run(binary, Long.toString(example.smallSize())))
        .isEqualTo(example.expectedWhenSmall());
  }

  private String run(String... command) throws IOException, InterruptedException {
    Path log = folder.resolve("printed");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      int status = process.waitFor();
      String printed = Files.readString(log);
      assertThat(status).as(printed).isZero();
      return printed;
    } finally {
      process.destroyForcibly();
    }
  }
}
