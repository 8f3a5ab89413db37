package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.assertj.core.api.Assertions;

/** Runs the programs that read or write the formats of GHC and of the JVM. */
final class Tools {
  private Tools() {}

  static String ofJdk(String program) {
    return Path.of(System.getProperty("java.home"), "bin", program).toString();
  }

  /** Runs a command in a folder, requires success, and returns all that it printed. */
  static String run(Path folder, String... command) throws IOException, InterruptedException {
    Path printed = Files.createTempFile(folder, "printed", ".txt");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(printed.toFile())
            .start();
    try {
      assertThat(process.waitFor()).as(() -> contentOf(printed)).isZero();
      return contentOf(printed);
    } finally {
      process.destroyForcibly();
    }
  }

  private static String contentOf(Path file) {
    return Assertions.contentOf(file.toFile(), StandardCharsets.UTF_8);
  }
}
