package dev.gharial.lab.process;

import dev.gharial.lab.report.Environment;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Starts JVMs one at a time, as the suite starts its own, for measurements outside the suite. */
public final class FreshJvm implements AutoCloseable {
  private final Path scratch;
  private final MachinePaths paths;
  private final Cleanup cleanup;

  /** Makes a scratch folder, which lasts until {@link #close} or until this JVM is stopped. */
  public FreshJvm(Path results, PrintWriter log) throws IOException {
    Path folder = Files.createTempDirectory("gharial-jvm");
    scratch = folder;
    paths = new MachinePaths(folder, results);
    cleanup = new Cleanup(() -> FileTrees.discard(folder, log));
  }

  /** The machine, JDK and commit that the JVMs run on. */
  public static Environment environment() throws InterruptedException {
    return Host.describe();
  }

  public Path scratch() {
    return scratch;
  }

  /** Holds the standard output of the last JVM. */
  public Path standardOutput() {
    return scratch.resolve("stdout.txt");
  }

  /** What the last JVM wrote to standard error, without this machine's folders. */
  public String standardError() throws IOException {
    return hidePaths(new String(Files.readAllBytes(errors()), StandardCharsets.UTF_8));
  }

  /** Runs a main class to its end, and returns one line on why it failed, if it did. */
  public Optional<String> run(
      List<String> jvmOptions, Class<?> main, List<String> arguments, Duration timeout)
      throws IOException, InterruptedException {
    List<String> command =
        ChildJvm.command(
            jvmOptions, System.getProperty("java.class.path"), main.getName(), arguments);
    try {
      ChildProcess.run(command, timeout, errors(), standardOutput());
      return Optional.empty();
    } catch (StepFailedException e) {
      return Optional.of(hidePaths(String.valueOf(e.getMessage())));
    }
  }

  /** Replaces this machine's folders by names such as {@code $HOME}. */
  public String hidePaths(String text) {
    return paths.hide(text);
  }

  @Override
  public void close() {
    cleanup.finish();
  }

  private Path errors() {
    return scratch.resolve("stderr.txt");
  }
}
