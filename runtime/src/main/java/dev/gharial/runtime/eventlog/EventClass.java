package dev.gharial.runtime.eventlog;

import java.util.EnumSet;
import java.util.Set;

/** The groups of events that the letters after {@code -l} turn on and off. */
public enum EventClass {
  SCHEDULER('s'),
  COLLECTOR('g'),
  CENSUS('n'),
  SPARK_COUNTERS('p'),
  EACH_SPARK('f'),
  USER('u');

  /** GHC's letters for the time stamps of a textual trace, and for ticky-ticky counters. */
  private static final String IGNORED_LETTERS = "tT";

  private final char letter;

  EventClass(char letter) {
    this.letter = letter;
  }

  /**
   * Applies letters, from left to right, to the default classes {@code sgpu}. The letter {@code a}
   * stands for all, and {@code -} makes the next letter turn its class off.
   *
   * @throws IllegalArgumentException if a letter names no class
   */
  public static Set<EventClass> parse(String letters) {
    Set<EventClass> classes = EnumSet.of(SCHEDULER, COLLECTOR, SPARK_COUNTERS, USER);
    for (int i = 0; i < letters.length(); i++) {
      if (letters.charAt(i) == '-' && i + 1 < letters.length()) {
        classes.removeAll(named(letters.charAt(++i)));
      } else {
        classes.addAll(named(letters.charAt(i)));
      }
    }
    return classes;
  }

  private static Set<EventClass> named(char letter) {
    Set<EventClass> classes = EnumSet.allOf(EventClass.class);
    classes.removeIf(each -> letter != 'a' && each.letter != letter);
    if (classes.isEmpty() && IGNORED_LETTERS.indexOf(letter) < 0) {
      throw new IllegalArgumentException(
          "'" + letter + "' is no class of events: choose from s, g, n, p, f, u and a");
    }
    return classes;
  }
}
