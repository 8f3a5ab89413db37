package dev.gharial.lab.suite;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Runs a main class in a fresh JVM, with this JVM's {@code java}. */
final class ChildJvm {
  static final List<String> FLAGS =
      List.of("-XX:+UseSerialGC", "--enable-native-access=ALL-UNNAMED");

  /** These would add flags that the results do not record. */
  private static final List<String> FLAG_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  private static final Pattern THROWABLE =
      Pattern.compile("^(Exception in thread|ERROR|[\\w.]+(Exception|Error)\\b)");

  private ChildJvm() {}

  /**
   * Waits for the JVM to end with status 0. It is killed, with its own children, on a time-out, on
   * an interrupt, and when this JVM is told to stop.
   *
   * @param log receives its standard output and standard error
   */
  static void run(
      String classPath, String mainClass, List<String> arguments, Duration timeout, Path log)
      throws StepFailedException, IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(FLAGS);
    command.addAll(List.of("-cp", classPath, mainClass));
    command.addAll(arguments);
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().keySet().removeAll(FLAG_VARIABLES);

    Process process = builder.start();
    Cleanup cleanup = new Cleanup(() -> kill(process));
    try {
      if (!process.waitFor(timeout)) {
        throw new StepFailedException("timed out after " + timeout.toSeconds() + " s");
      }
    } finally {
      cleanup.finish();
    }
    if (process.exitValue() != 0) {
      throw new StepFailedException("exit status " + process.exitValue() + cause(log));
    }
  }

  private static void kill(Process process) {
    if (process.isAlive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
      process.onExit().join();
    }
  }

  /** The first exception in the log, or else its last line. */
  private static String cause(Path log) throws IOException {
    List<String> lines =
        new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
            .lines()
            .filter(line -> !line.isBlank())
            .toList();
    if (lines.isEmpty()) {
      return "";
    }
    return ": "
        + lines.stream().filter(THROWABLE.asPredicate()).findFirst().orElse(lines.getLast());
  }
}
