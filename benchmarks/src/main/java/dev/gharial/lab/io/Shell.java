package dev.gharial.lab.io;

import java.util.List;
import java.util.stream.Collectors;

/** Writes users' text into commands that a report shows. */
public final class Shell {
  private Shell() {}

  /** The text as one word of a POSIX shell, with nothing in it expanded. */
  public static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  /** The words as a command, with only those quoted that need it. */
  public static String join(List<String> words) {
    return words.stream()
        .map(word -> word.matches("[\\w+./:-][\\w+./,:=-]*") ? word : quote(word))
        .collect(Collectors.joining(" "));
  }
}
