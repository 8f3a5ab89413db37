package dev.gharial.lab.io;

/** Writes users' text into commands that a report shows. */
public final class Shell {
  private Shell() {}

  /** The text as one word of a POSIX shell, with nothing in it expanded. */
  public static String quote(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }
}
