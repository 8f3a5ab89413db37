package dev.gharial.lab.process;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs a main class in a fresh JVM, with this JVM's {@code java}. */
public final class ChildJvm {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  public static final List<String> FLAGS =
      List.of("-XX:+UseSerialGC", "--enable-native-access=ALL-UNNAMED");

  private ChildJvm() {}

  /** Runs it as a {@link ChildProcess}, whose standard output and standard error go to the log. */
  public static void run(
      String classPath, String mainClass, List<String> arguments, Duration timeout, Path log)
      throws StepFailedException, IOException, InterruptedException {
    ChildProcess.run(command(List.of(), classPath, mainClass, arguments), timeout, log, log);
  }

  /** The command that starts it, with these options before the usual {@link #FLAGS}. */
  public static List<String> command(
      List<String> options, String classPath, String mainClass, List<String> arguments) {
    List<String> command = new ArrayList<>(List.of(JAVA));
    command.addAll(options);
    command.addAll(FLAGS);
    command.addAll(List.of("-cp", classPath, mainClass));
    command.addAll(arguments);
    return command;
  }
}
