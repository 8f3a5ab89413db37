package dev.gharial.lab.experiment;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The part of a sweep's report for one workload on one kind of machine. */
final class SweepSection {
  private static final String METHOD =
      "A ratio is of geometric means. The intervals of the table hold together with 95% confidence.";

  private final SweepPlan plan;
  private final String title;
  private final Map<Integer, List<SweepRun>> byCombination = new TreeMap<>();
  private final List<Combination> combinations;

  /** Takes at least one run. */
  SweepSection(SweepPlan plan, String title, List<SweepRun> runs) {
    this.plan = plan;
    this.title = title;
    combinations = plan.combinations();
    for (SweepRun run : runs) {
      byCombination.computeIfAbsent(run.slot().combination(), absent -> new ArrayList<>()).add(run);
    }
  }

  Section build() {
    List<Table> tables = new ArrayList<>(List.of(figures()));
    List<String> notes = new ArrayList<>();
    if (byCombination.size() > 1) {
      tables.add(ratios());
      notes.add(METHOD);
    }
    List<Experiment> charts = new ArrayList<>();
    for (Metric metric : Metric.values()) {
      charts.add(chart(metric));
    }
    return new Section(title, notes, plan.command(), tables, charts);
  }

  private Table figures() {
    List<String> columns = new ArrayList<>(List.of("flags", "runs"));
    for (Metric metric : Metric.values()) {
      columns.add(metric.label + " (" + metric.unit + ")");
    }
    List<List<String>> rows = new ArrayList<>();
    byCombination.forEach(
        (index, runs) -> {
          List<String> row = new ArrayList<>(List.of(label(index), Integer.toString(runs.size())));
          for (Metric metric : Metric.values()) {
            row.add(spread(runs, metric).text());
          }
          rows.add(row);
        });
    return new Table(title, columns, rows);
  }

  /** The sides were interleaved, so no drift is assumed: the intervals rest on the runs alone. */
  private Table ratios() {
    List<Map.Entry<Integer, List<SweepRun>>> sides = List.copyOf(byCombination.entrySet());
    List<Metric> metrics = List.of(Metric.WALL, Metric.MAX_PAUSE, Metric.PEAK_HEAP);
    int family = (sides.size() - 1) * metrics.size();
    List<List<String>> rows = new ArrayList<>();
    for (Metric metric : metrics) {
      Measure first = measure(sides.getFirst().getValue(), metric);
      for (Map.Entry<Integer, List<SweepRun>> side : sides.subList(1, sides.size())) {
        Measure other = measure(side.getValue(), metric);
        if (first.hasLogarithm() && other.hasLogarithm()) {
          Ratio ratio = Ratio.of(first, other, 0, family);
          rows.add(
              List.of(
                  metric.label,
                  label(side.getKey()),
                  Figures.number(ratio.value()),
                  ratio.interval(),
                  ratio.verdict()));
        }
      }
    }
    return new Table(
        title + ", against " + label(sides.getFirst().getKey()),
        List.of("figure", "flags", "ratio", "interval", "verdict"),
        rows);
  }

  /** The first axis runs along x, and each setting of the others is a series. */
  private Experiment chart(Metric metric) {
    String name = title + ": " + metric.label;
    List<Axis> axes = plan.axes();
    String xAxis = axes.isEmpty() ? "flags" : axes.getFirst().name();
    boolean grows =
        !axes.isEmpty()
            && axes.getFirst().values().size() > 2
            && axes.getFirst().values().stream().allMatch(v -> Character.isDigit(v.charAt(0)));
    Experiment.Builder chart =
        grows
            ? Experiment.lines(name, xAxis, metric.label, metric.unit)
            : Experiment.bars(name, xAxis, metric.label, metric.unit);
    byCombination.forEach(
        (index, runs) -> {
          Combination combination = combinations.get(index);
          chart.point(
              axes.size() > 1 ? combination.labelFrom(1) : metric.label,
              axes.isEmpty() ? combination.label() : combination.values().getFirst(),
              spread(runs, metric));
        });
    return chart.build(plan.command());
  }

  private String label(int combination) {
    return combinations.get(combination).label();
  }

  private static Spread spread(List<SweepRun> runs, Metric metric) {
    return Spread.of(runs, run -> metric.of(run.result()));
  }

  private static Measure measure(List<SweepRun> runs, Metric metric) {
    List<Spread> processes = runs.stream().map(run -> Spread.of(metric.of(run.result()))).toList();
    return new Measure(metric.label, metric.unit, metric.noise, processes);
  }
}
