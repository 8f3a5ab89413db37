package dev.gharial.lab.suite.runs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarFile;

/** Another build's {@code gharial.jar}, to compare this build with. */
public final class Baseline {
  private final Path jar;

  public Baseline(Path jar) {
    this.jar = jar;
  }

  /**
   * Checks the file before anything is measured.
   *
   * @param commandLine the main class of {@code gharial}
   * @throws IllegalArgumentException unless the file is a jar that holds that class
   */
  public static Baseline at(Path jar, Class<?> commandLine) {
    if (!Files.isRegularFile(jar)) {
      throw new IllegalArgumentException("the baseline " + jar + " is not a file");
    }
    try (JarFile file = new JarFile(jar.toFile())) {
      if (file.getEntry(commandLine.getName().replace('.', '/') + ".class") == null) {
        throw new IllegalArgumentException("the baseline " + jar + " is not a gharial.jar");
      }
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "the baseline " + jar + " cannot be read as a jar: " + e.getMessage(), e);
    }
    return new Baseline(jar.toAbsolutePath());
  }

  /** Adds the option to a {@code bench} command, without this machine's path. */
  public static String addTo(String command) {
    return command.replaceFirst(" --preset ", " --baseline JAR --preset ");
  }

  Path jar() {
    return jar;
  }
}
