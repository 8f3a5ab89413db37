package dev.gharial.runtime.profile;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Set;

/**
 * Makes users' names safe for {@code hp2ps}. It ends a name at white space, reads one that starts
 * with a digit or a quote as something else, and copies names into PostScript strings, where
 * backslashes and unbalanced brackets have a meaning. Such bytes are written as in a URL.
 */
final class BandNames {
  /** Three times as many still fit the buffer of {@code hp2ps}. */
  private static final int MOST_BYTES = 1000;

  private static final Set<String> KEYWORDS =
      Set.of("JOB", "DATE", "SAMPLE_UNIT", "VALUE_UNIT", "MARK", "BEGIN_SAMPLE", "END_SAMPLE");

  private BandNames() {}

  static String band(String name) {
    if (name.isEmpty()) {
      return "(unnamed)";
    }
    char first = name.charAt(0);
    return escape(name, " \"", KEYWORDS.contains(name) || (first >= '0' && first <= '9'));
  }

  /** Text to go between quotes. */
  static String quoted(String text) {
    return '"' + escape(text, "\"", false) + '"';
  }

  private static String escape(String text, String special, boolean escapesFirst) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    int length = Math.min(bytes.length, MOST_BYTES);
    String escaped = special + (isBalanced(bytes, length) ? "%\\" : "%\\()");
    StringBuilder safe = new StringBuilder();
    for (int i = 0; i < length; i++) {
      byte next = bytes[i];
      if (next < ' ' || next > '~' || escaped.indexOf(next) >= 0 || (i == 0 && escapesFirst)) {
        safe.append('%').append(HexFormat.of().withUpperCase().toHexDigits(next));
      } else {
        safe.append((char) next);
      }
    }
    return safe.toString();
  }

  private static boolean isBalanced(byte[] bytes, int length) {
    int depth = 0;
    for (int i = 0; i < length && depth >= 0; i++) {
      depth += bytes[i] == '(' ? 1 : bytes[i] == ')' ? -1 : 0;
    }
    return depth == 0;
  }
}
