package dev.gharial.fuzz;

import java.util.regex.Pattern;

/** What is asked of every refusal. */
final class Messages {
  private static final int MOST_CHARACTERS = 300;

  /** Control characters, Unicode's line breaks, and half of a surrogate pair. */
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\p{Cs}]");

  private Messages() {}

  /** Requires exactly the documented class, since a subclass would be a fault that leaked out. */
  static void requireOneLine(Exception refusal, Class<? extends Exception> documented) {
    if (refusal.getClass() != documented) {
      throw new AssertionError("not the documented exception", refusal);
    }
    String message = refusal.getMessage();
    if (message == null || message.isBlank() || message.length() > MOST_CHARACTERS) {
      throw new AssertionError("the message is missing or long", refusal);
    }
    if (UNPRINTABLE.matcher(message).find()) {
      throw new AssertionError("the message is not one printable line", refusal);
    }
  }
}
