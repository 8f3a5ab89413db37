package dev.gharial.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Skips a test whose program is not on {@code PATH}, and says why. Where an environment variable
 * requires the program, the test fails instead.
 */
public final class Installed {
  private Installed() {}

  /** For {@code ghc} and the tools that read its formats. */
  public static void assumeGhcTool(String program) {
    assume(program, "GHARIAL_REQUIRE_GHC");
  }

  public static void assumeChromium() {
    assume("chromium", "GHARIAL_REQUIRE_CHROMIUM");
  }

  private static void assume(String program, String variable) {
    boolean found =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
    if ("1".equals(System.getenv(variable))) {
      assertThat(found).as("%s is on PATH, as %s requires", program, variable).isTrue();
    }
    assumeTrue(found, program + " is not on PATH, so nothing is checked against it");
  }
}
