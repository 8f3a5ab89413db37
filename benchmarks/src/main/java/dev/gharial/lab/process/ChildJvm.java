package dev.gharial.lab.process;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a main class in a fresh JVM, with this JVM's {@code java}. */
public final class ChildJvm {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  public static final List<String> FLAGS =
      List.of("-XX:+UseSerialGC", "--enable-native-access=ALL-UNNAMED");

  private ChildJvm() {}

  /** The options of this JVM that a child needs in order to load the same graph. */
  public static List<String> inherited(String classPath) {
    List<String> options =
        new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
    options.removeIf(option -> !option.startsWith("-Dgharial.") && !option.startsWith("-Xmx"));
    if (!classPath.isEmpty()) {
      options.add("-Dgharial.classPath=" + classPath);
    }
    return options;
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
