package dev.gharial.lab.process;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a main class in a fresh JVM, with this JVM's {@code java}. */
public final class ChildJvm {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private static final String NATIVE_ACCESS = "--enable-native-access=ALL-UNNAMED";

  public static final List<String> FLAGS = List.of("-XX:+UseSerialGC", NATIVE_ACCESS);

  private ChildJvm() {}

  /** The options of this JVM that a child needs in order to load the same graph. */
  public static List<String> inherited(String classPath) {
    List<String> options = new ArrayList<>(ownOptions());
    options.removeIf(option -> !option.startsWith("-Dgharial.") && !option.startsWith("-Xmx"));
    if (!classPath.isEmpty()) {
      options.add("-Dgharial.classPath=" + classPath);
    }
    return options;
  }

  /** The command that starts it, with these options before the usual {@link #FLAGS}. */
  public static List<String> command(
      List<String> options, String classPath, String mainClass, List<String> arguments) {
    return join(
        List.of(List.of(JAVA), options, FLAGS, List.of("-cp", classPath, mainClass), arguments));
  }

  /** The command of a JVM that has this one's class path and options, and then these options. */
  public static List<String> likeThis(
      List<String> options, String mainClass, List<String> arguments) {
    List<String> main =
        List.of(NATIVE_ACCESS, "-cp", System.getProperty("java.class.path"), mainClass);
    return join(List.of(List.of(JAVA), ownOptions(), options, main, arguments));
  }

  public static List<String> ownOptions() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments();
  }

  private static List<String> join(List<List<String>> parts) {
    return parts.stream().flatMap(List::stream).toList();
  }
}
