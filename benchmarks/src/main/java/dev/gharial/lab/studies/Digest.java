package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Puts one section of the report together. What was not measured is left out of it. */
public final class Digest {
  private static final Set<Metric> PAUSES =
      Set.of(Metric.STALL, Metric.MAX_PAUSE, Metric.P99_PAUSE);

  private final String title;
  private final String command;
  private final Results results;
  private final List<Step> once;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<Table> tables = new ArrayList<>();
  private final List<Experiment.Builder> charts = new ArrayList<>();
  private final List<String> findings = new ArrayList<>();

  Digest(String title, String command, Results results, List<Step> once) {
    this.title = title;
    this.command = command;
    this.results = results;
    this.once = once;
  }

  /** A ratio for a sentence, which says so if the difference is not certain. */
  static String times(Estimate ratio) {
    return ratio.isClear() ? ratio.text() : ratio.text().replace(")", ", not resolved)");
  }

  void note(String... paragraphs) {
    notes.addAll(List.of(paragraphs));
  }

  void finding(String finding) {
    findings.add(finding);
  }

  /** Adds a finding with the ratio in place of {@code %s}, if there is a ratio. */
  void finding(String sentence, Estimate ratio) {
    if (ratio.isMeasured()) {
      finding(sentence.replace("%s", times(ratio)));
    }
  }

  /** Adds a chart, to which points can still be added. The targets that follow are its own. */
  public Experiment.Builder chart(Experiment.Builder chart) {
    charts.add(chart);
    return chart;
  }

  Experiment.Builder bars(String name, String xAxis, String quantity, String unit) {
    return chart(Experiment.bars(name, xAxis, quantity, unit));
  }

  /** Adds a chart of one metric, with a group for each subject and a bar for each side. */
  Experiment.Builder bars(Metric metric) {
    Experiment.Builder chart =
        bars(title + ": " + metric.label, "workload", metric.label, metric.unit);
    for (Step step : once) {
      String subject = step.subject().substring(step.subject().lastIndexOf('/') + 1);
      String side = step.side().isEmpty() ? metric.label : step.side();
      chart.point(side, subject, results.series(step.name(), metric));
    }
    return PAUSES.contains(metric) ? chart.noiseFloor(NoiseStudy.floor(results)) : chart;
  }

  void target(Goal goal, Estimate figure, String detail) {
    charts.getLast().target(goal.judge(figure, detail));
  }

  /** Adds a target for a ratio. */
  void atMost(String name, double bound, Estimate ratio, String detail) {
    target(new Goal(name, Relation.AT_MOST, bound, Target.TIMES), ratio, detail);
  }

  /** Adds a target for the ratio of two sides that ran in pairs. */
  void atMost(String name, double bound, Series over, Series under, String unit) {
    atMost(name, bound, Estimate.ratio(over, under), detail(over, under, unit));
  }

  void atLeast(String name, double bound, Series over, Series under, String unit) {
    Goal goal = new Goal(name, Relation.AT_LEAST, bound, Target.TIMES);
    target(goal, Estimate.ratio(over, under), detail(over, under, unit));
  }

  private static String detail(Series over, Series under, String unit) {
    return over.isEmpty() || under.isEmpty()
        ? "it needs a step that was not selected, was left out, or failed"
        : "%s %s against %s %s".formatted(over.text(), unit, under.text(), unit);
  }

  /** Adds a table with a row for each step, of the medians and ranges of these metrics. */
  void table(Metric... metrics) {
    table(
        title,
        once.stream().map(Step::name).toList(),
        List.of(metrics),
        Metric::heading,
        (step, metric) -> results.series(step, metric).text());
  }

  /** Adds a table. A row whose cells are all dashes is left out. */
  <R, C> void table(
      String name,
      List<R> rows,
      List<C> columns,
      Function<C, String> heading,
      BiFunction<R, C, String> cell) {
    List<List<String>> filled = new ArrayList<>();
    for (R row : rows) {
      List<String> cells = columns.stream().map(column -> cell.apply(row, column)).toList();
      if (!cells.stream().allMatch("-"::equals)) {
        filled.add(Stream.concat(Stream.of(row.toString()), cells.stream()).toList());
      }
    }
    if (!filled.isEmpty()) {
      tables.add(
          new Table(
              name, Stream.concat(Stream.of(""), columns.stream().map(heading)).toList(), filled));
    }
  }

  void table(Table table) {
    tables.add(table);
  }

  Optional<Section> build() {
    List<Experiment> drawn =
        charts.stream()
            .map(chart -> chart.build(command))
            .filter(chart -> !chart.series().isEmpty())
            .toList();
    return drawn.isEmpty() && tables.isEmpty() && findings.isEmpty()
        ? Optional.empty()
        : Optional.of(new Section(title, List.copyOf(notes), command, tables, drawn, findings));
  }
}
