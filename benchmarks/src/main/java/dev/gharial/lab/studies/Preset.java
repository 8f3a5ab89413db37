package dev.gharial.lab.studies;

import dev.gharial.lab.io.Shell;
import java.util.Arrays;
import java.util.List;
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

  /** JMH's options for the length of one fork. */
  public List<String> iterations() {
    String options =
        choose(
            "-wi 1 -w 200ms -i 1 -r 200ms",
            "-wi 3 -w 400ms -i 3 -r 500ms",
            "-wi 3 -w 1s -i 5 -r 1s");
    return List.of(options.split(" "));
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
