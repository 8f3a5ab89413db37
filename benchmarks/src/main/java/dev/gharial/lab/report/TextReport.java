package dev.gharial.lab.report;

import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Renders a summary for the terminal. Each text ends in a line break. */
public final class TextReport {
  /** As many whole words as fit in 100 columns, or one word that is longer. */
  private static final Pattern LINE = Pattern.compile("(\\S.{0,99}|\\S+)(?:\\s+|$)");

  private TextReport() {}

  /** The answers' sentences and the notes, or the {@link #details} if there are no answers. */
  public static String render(Summary summary) {
    if (summary.answers().isEmpty()) {
      return details(summary);
    }
    return Stream.concat(summary.answers().stream().map(Answer::sentence), summary.notes().stream())
        .map(paragraph -> LINE.matcher(paragraph).replaceAll("$1\n"))
        .collect(Collectors.joining("\n"));
  }

  /** Each section's figures, the findings, the targets and the notes. */
  public static String details(Summary summary) {
    StringBuilder text = new StringBuilder();
    for (Section section : summary.sections()) {
      List<Table> tables =
          section.tables().isEmpty()
              ? section.experiments().stream().map(TextReport::tabulate).toList()
              : section.tables();
      tables.forEach(table -> append(text, table));
    }
    List<String> findings =
        summary.sections().stream().flatMap(section -> section.findings().stream()).toList();
    if (!findings.isEmpty()) {
      text.append("Findings\n");
      findings.forEach(finding -> text.append("  ").append(finding).append('\n'));
      text.append('\n');
    }
    if (!summary.targets().isEmpty()) {
      append(text, targets(summary.targets()));
    }
    text.append("Brackets hold the 95% interval of an estimate, or the range around a median.\n");
    summary.notes().forEach(note -> text.append(note).append('\n'));
    return text.toString();
  }

  private static Table targets(List<Target> targets) {
    List<List<String>> rows = new ArrayList<>();
    for (Target target : targets) {
      Double figure = target.figure();
      Double low = target.low();
      Double high = target.high();
      rows.add(
          List.of(
              target.name(),
              figure == null ? "-" : amount(figure, target.unit()),
              low == null || high == null ? "-" : Figures.number(low) + "-" + Figures.number(high),
              words(target.relation()) + " " + amount(target.bound(), target.unit()),
              words(target.verdict())));
    }
    return new Table(
        "Targets", List.of("target", "figure", "95% interval", "bound", "result"), rows);
  }

  private static String amount(double value, String unit) {
    boolean attached = unit.equals(Target.TIMES) || unit.equals("%");
    return Figures.number(value) + (attached ? "" : " ") + unit;
  }

  private static String words(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  private static Table tabulate(Experiment experiment) {
    List<String> columns = new ArrayList<>(List.of(experiment.xAxis()));
    experiment.series().forEach(series -> columns.add(series.name()));
    Map<String, List<String>> rows = new LinkedHashMap<>();
    for (int column = 1; column < columns.size(); column++) {
      for (Experiment.Point point : experiment.series().get(column - 1).points()) {
        Spread at = experiment.style() == Experiment.Style.SCATTER ? point.at() : null;
        String x = at == null ? point.x() : point.x() + " at " + at.text();
        List<String> row =
            rows.computeIfAbsent(
                x, absent -> new ArrayList<>(Collections.nCopies(columns.size(), "-")));
        row.set(0, x);
        row.set(column, point.y().text());
      }
    }
    String unit = experiment.unit() + (experiment.intervals() ? ", with 95% intervals" : "");
    return new Table(experiment.title() + " (" + unit + ")", columns, List.copyOf(rows.values()));
  }

  private static void append(StringBuilder text, Table table) {
    text.append(table.title()).append('\n');
    table.lines().forEach(line -> text.append("  ").append(line).append('\n'));
    text.append('\n');
  }
}
