package dev.gharial.lab.sweep;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The part of a sweep's report for one workload on one kind of machine. */
final class SweepSection {
  private static final String METHOD =
      "A ratio is the geometric mean of the ratios within each round, with its 95% interval.";
  private static final List<Metric> SHOWN =
      List.of(
          Metric.WALL,
          Metric.CPU,
          Metric.TOTAL_PAUSE,
          Metric.P99_PAUSE,
          Metric.MAX_PAUSE,
          Metric.FULL_COLLECTION,
          Metric.PEAK_HEAP,
          Metric.RESIDENT);

  private final SweepPlan plan;
  private final String title;
  private final List<Metric> metrics;
  private final SortedMap<Integer, List<SweepRun>> byCombination = new TreeMap<>();
  private final List<Combination> combinations;

  /** Takes at least one run. */
  SweepSection(SweepPlan plan, String title, List<SweepRun> runs) {
    this.plan = plan;
    this.title = title;
    combinations = plan.combinations();
    metrics = SHOWN.stream().filter(each -> !series(runs.subList(0, 1), each).isEmpty()).toList();
    for (SweepRun run : runs) {
      byCombination.computeIfAbsent(run.slot().combination(), absent -> new ArrayList<>()).add(run);
    }
  }

  Section build() {
    boolean several = byCombination.size() > 1;
    List<Table> tables = several ? List.of(figures(), ratios()) : List.of(figures());
    List<Experiment> charts = metrics.stream().map(this::chart).toList();
    return new Section(
        title, several ? List.of(METHOD) : List.of(), plan.command(), tables, charts);
  }

  private Table figures() {
    List<String> columns = new ArrayList<>(List.of("flags", "runs"));
    metrics.forEach(metric -> columns.add(metric.heading()));
    List<List<String>> rows = new ArrayList<>();
    byCombination.forEach(
        (index, runs) -> {
          List<String> row = new ArrayList<>(List.of(label(index), Integer.toString(runs.size())));
          metrics.forEach(metric -> row.add(series(runs, metric).text()));
          rows.add(row);
        });
    return new Table(title, columns, rows);
  }

  private Table ratios() {
    List<SweepRun> first = byCombination.firstEntry().getValue();
    List<List<String>> rows = new ArrayList<>();
    for (Metric metric : metrics) {
      for (var side : byCombination.tailMap(byCombination.firstKey() + 1).entrySet()) {
        List<SweepRun> paired =
            side.getValue().stream()
                .filter(run -> first.stream().anyMatch(run::pairsWith))
                .toList();
        Estimate ratio = Estimate.ratio(series(paired, metric), series(first, metric));
        if (ratio.isMeasured()) {
          String value = Figures.number(ratio.value());
          rows.add(
              List.of(
                  metric.label, label(side.getKey()), value, ratio.interval(), ratio.verdict()));
        }
      }
    }
    List<String> columns = List.of("figure", "flags", "ratio", "interval", "verdict");
    return new Table(title + ", against " + label(byCombination.firstKey()), columns, rows);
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
          Series values = series(runs, metric);
          if (!values.isEmpty()) {
            chart.point(
                axes.size() > 1 ? combination.labelFrom(1) : metric.label,
                axes.isEmpty() ? combination.label() : combination.values().getFirst(),
                values.spread());
          }
        });
    return chart.build(plan.command());
  }

  private String label(int combination) {
    return combinations.get(combination).label();
  }

  private static Series series(List<SweepRun> runs, Metric metric) {
    return Series.of(
        runs.stream()
            .flatMap(run -> run.measure("sweep", "", false).stream())
            .filter(each -> each.what().equals(metric.label))
            .toList());
  }
}
