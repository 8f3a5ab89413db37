package dev.gharial.lab.io;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lines of comma-separated values, as RFC 4180 has them, that are safe in a spreadsheet. */
public final class Csv {
  private static final String FORMULA_STARTS = "=+-@\t\r";

  private Csv() {}

  /**
   * One line, with its CRLF. Numbers are plain decimals in every locale; null, NaN and the
   * infinities are empty cells. Anything else is text, and text that a spreadsheet would take for a
   * formula gets a leading apostrophe.
   */
  public static String row(List<?> cells) {
    return cells.stream().map(Csv::cell).collect(Collectors.joining(",", "", "\r\n"));
  }

  private static String cell(@Nullable Object value) {
    if (value == null) {
      return "";
    }
    return value instanceof Number number ? number(number) : text(value.toString());
  }

  private static String number(Number number) {
    if (!Double.isFinite(number.doubleValue())) {
      return "";
    }
    return new BigDecimal(number.toString()).stripTrailingZeros().toPlainString();
  }

  private static String text(String text) {
    boolean formula = !text.isEmpty() && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0;
    String safe = formula ? "'" + text : text;
    boolean quoted = safe.chars().anyMatch(c -> c == ',' || c == '"' || c == '\r' || c == '\n');
    return quoted ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }
}
