package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.testing.Installed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Reads an event log with GHC's own tool. */
final class GhcEvents {
  private GhcEvents() {}

  static void assumeInstalled() {
    Installed.assumeGhcTool("ghc-events");
  }

  /** The events in the order of their times, without the times. */
  static List<String> show(Path log) throws IOException, InterruptedException {
    return run(log, "show")
        .lines()
        .dropWhile(line -> !line.equals("Events:"))
        .skip(1)
        .filter(line -> !line.isEmpty())
        .map(line -> line.replaceFirst("^\\d+: ", ""))
        .toList();
  }

  /** What a command prints. It must succeed, and write nothing to standard error. */
  static String run(Path log, String... words) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("ghc-events"));
    command.addAll(List.of(words));
    command.add(log.toString());
    Path output = log.resolveSibling("ghc-events.out");
    Path errors = log.resolveSibling("ghc-events.err");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectOutput(output.toFile()).redirectError(errors.toFile());
    builder.environment().put("LC_ALL", "C.UTF-8");
    Process tool = builder.start();
    try {
      assertThat(tool.waitFor(50, TimeUnit.SECONDS)).as("ghc-events ended").isTrue();
      assertThat(Files.readString(errors)).isEmpty();
      assertThat(tool.exitValue()).isZero();
      return Files.readString(output);
    } finally {
      tool.destroyForcibly();
    }
  }
}
