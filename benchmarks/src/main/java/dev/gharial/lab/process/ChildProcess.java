package dev.gharial.lab.process;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Runs one child process to its end. */
public final class ChildProcess {
  /** These would add flags that the results do not record. */
  private static final List<String> FLAG_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS", "GHCRTS");

  private static final Pattern THROWABLE =
      Pattern.compile("^(Exception in thread|ERROR|[\\w.]+(Exception|Error)\\b)");

  private ChildProcess() {}

  /**
   * Waits for the process to end with status 0. It is killed, with its own children, on a time-out,
   * on an interrupt, and when this JVM is told to stop.
   *
   * @param log receives its standard error
   * @param out receives its standard output, and may be the log
   */
  public static void run(List<String> command, Duration timeout, Path log, Path out)
      throws StepFailedException, IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(log.toFile())
            .redirectErrorStream(out.equals(log));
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
      throw new StepFailedException(
          "exit status " + process.exitValue() + cause(log), process.exitValue());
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

  /** The first line of a log that names an exception. */
  public static Optional<String> firstThrowable(String log) {
    return log.lines().filter(THROWABLE.asPredicate()).findFirst();
  }

  /** The first exception in the log, or else its last line. */
  private static String cause(Path log) throws IOException {
    String text = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
    return firstThrowable(text)
        .or(() -> text.lines().filter(line -> !line.isBlank()).reduce((first, last) -> last))
        .map(line -> ": " + line)
        .orElse("");
  }
}
