package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a class of the tests in a JVM of its own. */
final class Child {
  private Child() {}

  /** Passes the folder as the one argument, requires success, and returns what was printed. */
  static String run(Path folder, Class<?> main, String... jvmFlags) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(jvmFlags));
    command.add("--enable-native-access=ALL-UNNAMED");
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), main.getName(), folder.toString()));
    Path output = folder.resolve("output");
    Path errors = folder.resolve("errors");
    ProcessBuilder builder = new ProcessBuilder(command);
    // Otherwise the C library's share of the addresses depends on the number of processors.
    builder.environment().put("MALLOC_ARENA_MAX", "2");
    Process child = builder.redirectOutput(output.toFile()).redirectError(errors.toFile()).start();
    try {
      assertThat(child.waitFor(90, TimeUnit.SECONDS)).as("the child ended").isTrue();
      assertThat(child.exitValue()).as(Files.readString(errors)).isZero();
      return Files.readString(output);
    } finally {
      child.destroyForcibly();
    }
  }
}
