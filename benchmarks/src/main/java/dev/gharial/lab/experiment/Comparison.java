package dev.gharial.lab.experiment;

import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Figures;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The figures that two result folders share, each as a ratio of the second to the first. */
public final class Comparison {
  private static final List<String> COLUMNS =
      List.of("figure", "A", "B", "runs", "B/A", "interval", "verdict");

  private final Results before;
  private final Results after;
  private final double thresholdPercent;
  private final double noisePercent;
  private final List<String> notes = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();

  private record Pair(String name, Measure before, Measure after) {
    boolean hasRatio() {
      return before.hasLogarithm() && after.hasLogarithm();
    }
  }

  private record Row(Pair pair, Ratio ratio) {}

  /**
   * Reads and compares two folders.
   *
   * @param thresholdPercent how much worse a figure must certainly be to count as a regression
   * @param noisePercent how far the machine's speed is taken to drift between two folders
   * @throws IllegalArgumentException if either is no result folder, or they share no figure
   */
  public Comparison(Path first, Path second, double thresholdPercent, double noisePercent) {
    this.thresholdPercent = requirePercent("--threshold", thresholdPercent);
    this.noisePercent = requirePercent("--noise", noisePercent);
    before = new Results(first);
    after = new Results(second);
    List<Pair> pairs = pairs();
    List<Pair> usable = pairs.stream().filter(Pair::hasRatio).toList();
    if (usable.isEmpty()) {
      throw new IllegalArgumentException(
          ("%s and %s have no figure in common: the steps, sizes and varied flags must match,"
                  + " and so must the machines of a folder that has several")
              .formatted(first, second));
    }
    for (Pair pair : usable) {
      rows.add(
          new Row(pair, Ratio.of(pair.before(), pair.after(), noisePercent / 100, usable.size())));
    }
    note("Figures only in A", count(before) - pairs.size());
    note("Figures only in B", count(after) - pairs.size());
    note("Figures without a ratio, since a run gave zero", pairs.size() - usable.size());
    note("Failures recorded in A", before.failures());
    note("Failures recorded in B", after.failures());
    Set<String> unread = new TreeSet<>(before.unread());
    unread.addAll(after.unread());
    if (!unread.isEmpty()) {
      notes.add("Steps that are not compared: " + String.join(", ", unread) + ".");
    }
  }

  private static double requirePercent(String option, double value) {
    if (!(value >= 0 && value <= 1000)) {
      throw new IllegalArgumentException(option + " takes 0 to 1000 percent, not " + value);
    }
    return value;
  }

  private static int count(Results results) {
    return results.byMachine().values().stream().mapToInt(Map::size).sum();
  }

  private void note(String what, int count) {
    if (count > 0) {
      notes.add(what + ": " + count + ".");
    }
  }

  /** Like machines are paired. Unlike ones are only when each folder has just the one. */
  private List<Pair> pairs() {
    boolean oneEach = before.byMachine().size() == 1 && after.byMachine().size() == 1;
    List<Pair> pairs = new ArrayList<>();
    int number = 0;
    for (Map.Entry<String, Map<String, Measure>> one : before.byMachine().entrySet()) {
      for (Map.Entry<String, Map<String, Measure>> two : after.byMachine().entrySet()) {
        boolean alike = one.getKey().equals(two.getKey());
        if (!alike && !oneEach) {
          continue;
        }
        String suffix = oneEach ? "" : " on machine " + ++number;
        if (!oneEach) {
          notes.add("Machine " + number + ": " + one.getKey());
        } else if (!alike) {
          notes.add("The machines differ, so the ratios compare them as well as the code.");
          notes.add("  A: " + one.getKey());
          notes.add("  B: " + two.getKey());
        }
        for (Measure measure : one.getValue().values()) {
          Measure twin = two.getValue().get(measure.name());
          if (twin != null) {
            pairs.add(new Pair(measure.name() + suffix, measure, twin));
          }
        }
      }
    }
    return pairs;
  }

  private boolean isRegression(Row row) {
    return row.ratio().low() > 1 + thresholdPercent / 100;
  }

  /** Whether any figure's whole interval lies past the threshold. */
  public boolean hasRegression() {
    return rows.stream().anyMatch(this::isRegression);
  }

  /** The table, the notes, and last the conclusion. */
  public List<String> lines() {
    List<String> lines =
        new ArrayList<>(List.of("A: " + before.origin(), "B: " + after.origin(), ""));
    lines.addAll(new Table("", COLUMNS, rows.stream().map(this::cells).toList()).lines());
    lines.add("");
    lines.add(
        "A and B are medians, and B/A is a ratio of geometric means; less is better. The intervals");
    lines.add(
        "hold together with 95% confidence, given a noise of "
            + Figures.number(noisePercent)
            + "% (--noise).");
    lines.addAll(notes);
    lines.add(conclusion());
    return lines;
  }

  private String conclusion() {
    long regressions = rows.stream().filter(this::isRegression).count();
    long unjudged = rows.stream().filter(row -> !row.ratio().hasInterval()).count();
    long worse = rows.stream().filter(row -> row.ratio().low() > 1).count();
    long better = rows.stream().filter(row -> row.ratio().high() < 1).count();
    return "%s past %s%%. Of %s figures, %s worse, %s better, %s with no clear difference%s."
        .formatted(
            regressions == 0
                ? "No regression"
                : regressions + (regressions == 1 ? " regression" : " regressions"),
            Figures.number(thresholdPercent),
            rows.size(),
            worse,
            better,
            rows.size() - worse - better - unjudged,
            unjudged == 0 ? "" : ", " + unjudged + " with too few runs");
  }

  private List<String> cells(Row row) {
    Measure one = row.pair().before();
    Measure two = row.pair().after();
    return List.of(
        row.pair().name(),
        Figures.number(one.median()) + " " + one.unit(),
        Figures.number(two.median()) + " " + two.unit(),
        one.processes().size() + "/" + two.processes().size(),
        Figures.number(row.ratio().value()),
        row.ratio().interval(),
        isRegression(row) ? "REGRESSION" : row.ratio().verdict());
  }
}
