package dev.gharial.lab.report;

import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;

/** Words a comparison of two medians. It says no more than the samples support. */
public final class Findings {
  private Findings() {}

  /**
   * Such as {@code 5 ms against 20 ms (0.25x)}. Ranges that overlap give no ratio, and a ratio that
   * rests on a single sample says so.
   */
  public static String against(Spread first, Spread second, String unit) {
    String figures = amount(first, unit) + " against " + amount(second, unit);
    if (first.min() <= second.max() && second.min() <= first.max()) {
      return figures + " (no clear difference)";
    }
    List<String> remarks = new ArrayList<>();
    if (first.median() > 0 && second.median() > 0) {
      remarks.add(Figures.number(first.median() / second.median()) + Target.TIMES);
    }
    if (first.count() == 1 || second.count() == 1) {
      remarks.add("unrepeated");
    }
    return remarks.isEmpty() ? figures : figures + " (" + String.join(", ", remarks) + ")";
  }

  private static String amount(Spread spread, String unit) {
    return Figures.number(spread.median()) + (unit.equals("%") ? "" : " ") + unit;
  }
}
