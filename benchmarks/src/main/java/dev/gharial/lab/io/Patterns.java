package dev.gharial.lab.io;

import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Regular expressions from the command line. */
public final class Patterns {
  private Patterns() {}

  /** Refuses a malformed one in a single line. */
  public static Pattern compile(String regex) {
    try {
      return Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "'" + regex + "' is not a regular expression: " + e.getDescription(), e);
    }
  }
}
