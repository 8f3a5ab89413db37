package dev.gharial.lab.report;

import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;

/** The sentences that a report opens with. They say no more than the samples support. */
public final class Findings {
  private Findings() {}

  /** Each section's findings, and then how the targets fared. */
  public static List<String> of(Summary summary) {
    List<String> findings = new ArrayList<>();
    summary.sections().forEach(section -> findings.addAll(section.findings()));
    List<Target> targets = summary.targets();
    if (!targets.isEmpty()) {
      List<String> missed = names(targets, Verdict.MISSED);
      int unmeasured = names(targets, Verdict.NOT_MEASURED).size();
      findings.add(
          "Targets met: %s of %s%s.%s"
              .formatted(
                  names(targets, Verdict.MET).size(),
                  targets.size(),
                  unmeasured == 0 ? "" : ", with " + unmeasured + " not measured",
                  missed.isEmpty() ? "" : " Missed: " + String.join("; ", missed) + "."));
    }
    return findings;
  }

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

  private static List<String> names(List<Target> targets, Verdict verdict) {
    return targets.stream().filter(each -> each.verdict() == verdict).map(Target::name).toList();
  }
}
