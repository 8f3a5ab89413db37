package dev.gharial.lab.suite.study;

import dev.gharial.lab.io.Shell;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** How much the suite measures. Each study chooses its own repeats and times for each preset. */
public enum Preset {
  QUICK,
  STANDARD,
  FULL;

  /** Finds a preset by the name that the command line uses. */
  public static Optional<Preset> named(String name) {
    return Arrays.stream(values()).filter(preset -> preset.toString().equals(name)).findFirst();
  }

  public <T> T choose(T quick, T standard, T full) {
    return switch (this) {
      case QUICK -> quick;
      case STANDARD -> standard;
      case FULL -> full;
    };
  }

  /** The command that runs the steps matching {@code regex}, or all if it is empty. */
  public String command(String regex) {
    String command = "scripts/gharial bench --preset " + this;
    if (regex.isEmpty()) {
      return command;
    }
    return command + (regex.startsWith("-") ? " -- " : " ") + Shell.quote(regex);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
