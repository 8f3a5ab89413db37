package dev.gharial.lab.profile;

import dev.gharial.lab.report.Figures;
import java.util.List;

/** Amounts as a profile shows them. */
final class Wording {
  private static final List<String> UNITS = List.of("bytes", "KiB", "MiB", "GiB");

  private Wording() {}

  static String size(long bytes) {
    int unit = Math.min((63 - Long.numberOfLeadingZeros(bytes | 1)) / 10, UNITS.size() - 1);
    return Figures.number((double) bytes / (1L << 10 * unit)) + " " + UNITS.get(unit);
  }

  static String percent(long part, long whole) {
    return whole == 0 ? "-" : Math.round(100.0 * part / whole) + "%";
  }
}
