package dev.gharial.lab.process;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** One child process. */
public final class ChildProcess implements AutoCloseable {
  /** These would add flags that the results do not record. */
  private static final List<String> FLAG_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS", "GHCRTS");

  private static final Pattern THROWABLE =
      Pattern.compile(
          "^(Exception in thread|ERROR|[\\w.]+(Exception|Error)\\b|dev\\.gharial\\.[\\w.$]+: )");

  private final Process process;
  private final Cleanup cleanup;
  private final Path log;

  /**
   * Starts it. It is killed, with its own children, when this is closed or this JVM is told to
   * stop.
   *
   * @param log receives its standard error
   * @param out receives its standard output, and may be the log
   */
  public ChildProcess(List<String> command, Path log, Path out) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(log.toFile())
            .redirectErrorStream(out.equals(log));
    builder.environment().keySet().removeAll(FLAG_VARIABLES);
    Process started = builder.start();
    process = started;
    cleanup = new Cleanup(() -> kill(started));
    this.log = log;
  }

  /** Starts a process, and waits for it to end with status 0. */
  public static void run(List<String> command, Duration timeout, Path log, Path out)
      throws StepFailedException, IOException, InterruptedException {
    try (ChildProcess child = new ChildProcess(command, log, out)) {
      if (!child.awaitSuccess(timeout)) {
        throw new StepFailedException("timed out after " + timeout.toSeconds() + " s");
      }
    }
  }

  /** False if it is still running after this long. */
  public boolean awaitSuccess(Duration time)
      throws StepFailedException, IOException, InterruptedException {
    if (!process.waitFor(time)) {
      return false;
    }
    if (process.exitValue() != 0) {
      throw new StepFailedException(
          "exit status " + process.exitValue() + cause(log), process.exitValue());
    }
    return true;
  }

  public long pid() {
    return process.pid();
  }

  @Override
  public void close() {
    cleanup.finish();
  }

  /** Kills a process and its descendants, unless it has ended. */
  public static void kill(Process process) {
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
