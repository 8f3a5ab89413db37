package dev.gharial.lab.results;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Numbers as people read them, the same in every locale. */
public final class Figures {
  private static final MathContext THREE_DIGITS = new MathContext(3);
  private static final List<String> UNITS = List.of("bytes", "KiB", "MiB", "GiB");

  private Figures() {}

  /** Three significant digits, or the whole part when that is longer. Never an exponent. */
  public static String number(double value) {
    if (Math.abs(value) >= 100) {
      return Long.toString(Math.round(value));
    }
    return BigDecimal.valueOf(value).round(THREE_DIGITS).stripTrailingZeros().toPlainString();
  }

  /** Such as {@code 1.5 MiB}. */
  public static String size(long bytes) {
    int unit = Math.min((63 - Long.numberOfLeadingZeros(bytes | 1)) / 10, UNITS.size() - 1);
    return number((double) bytes / (1L << 10 * unit)) + " " + UNITS.get(unit);
  }

  /** The share in whole percent, or a dash if there is no whole. */
  public static String percent(long part, long whole) {
    return whole == 0 ? "-" : Math.round(100.0 * part / whole) + "%";
  }

  /** Minutes and seconds, such as {@code 7:05}. */
  public static String clock(Duration duration) {
    return String.format(Locale.ROOT, "%d:%02d", duration.toMinutes(), duration.toSecondsPart());
  }
}
