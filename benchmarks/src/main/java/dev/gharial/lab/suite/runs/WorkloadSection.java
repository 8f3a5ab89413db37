package dev.gharial.lab.suite.runs;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Configuration;
import dev.gharial.lab.suite.study.Configuration.Collector;
import dev.gharial.lab.suite.study.Preset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Turns the workloads' runs into a table, charts and targets. */
final class WorkloadSection {
  /** Measured with GHC 9.0.2 and {@code -O2}, at the default sizes. */
  private static final Map<String, Double> GHC_GIGABYTES =
      Map.of("binary-trees", 7.37, "window", 1.07, "kv", 2.09, "cache", 0.76);

  static final Set<String> HAVE_STALL_TARGET = Set.of("kv", "window");
  private static final double STALL_RATIO = 0.25;
  private static final double ALLOCATION_PERCENT = 30;

  private static final Metric WALL = new Metric("wall time", "ms", RunResult::wallMs);
  private static final Metric PAUSE = new Metric("longest pause", "ms", RunResult::maxPauseMs);
  private static final Metric P99 = new Metric("p99 pause", "ms", RunResult::p99PauseMs);
  private static final Metric STALL =
      new Metric("longest stall", "ms", run -> Objects.requireNonNull(run.maxStallMs()));
  private static final Metric HEAP =
      new Metric("peak heap", "MB", run -> run.peakHeapBytes() / 1e6);

  private final Preset preset;
  private final List<Group> groups;
  private final Optional<Spread> noiseFloorMs;

  /** The repeats of one workload under one configuration. */
  record Group(String workload, Configuration configuration, List<RunResult> runs) {
    static Map<String, List<Group>> byWorkload(List<Group> groups) {
      return groups.stream()
          .collect(Collectors.groupingBy(Group::workload, LinkedHashMap::new, Collectors.toList()));
    }

    String collector() {
      return configuration.collector().toString();
    }

    boolean hasStalls() {
      return runs.stream().allMatch(run -> run.maxStallMs() != null);
    }
  }

  private record Metric(String name, String unit, ToDoubleFunction<RunResult> figure) {
    Spread of(Group group) {
      return Spread.of(group.runs(), figure);
    }

    String heading() {
      return name + " (" + unit + ")";
    }
  }

  WorkloadSection(Preset preset, List<Group> groups, Optional<Spread> noiseFloorMs) {
    this.preset = preset;
    this.groups = groups;
    this.noiseFloorMs = noiseFloorMs;
  }

  Section build() {
    List<Experiment> charts = new ArrayList<>();
    for (String workload : workloads()) {
      if (groupsOf(workload).stream().allMatch(Group::hasStalls)) {
        Experiment.Builder chart = chart(workload, STALL).noiseFloor(noiseFloorMs);
        if (HAVE_STALL_TARGET.contains(workload)) {
          chart.target(stallTarget(workload));
        }
        charts.add(chart.build(command(workload)));
      }
    }
    charts.add(allocation());
    for (String workload : workloads()) {
      charts.add(chart(workload, PAUSE).noiseFloor(noiseFloorMs).build(command(workload)));
    }
    for (Metric metric : List.of(WALL, HEAP)) {
      workloads().forEach(workload -> charts.add(chart(workload, metric).build(command(workload))));
    }
    Group example = groups.getFirst();
    List<String> notes =
        List.of(
            "Each run is a fresh JVM at the workload's default size, first collections included,"
                + " and gave the known checksum. A pause is timed by the collector. A stall is the"
                + " time between two operations, on the mutator's own clock. Shorter is better.",
            "One run by itself: scripts/gharial run %s +RTS %s"
                .formatted(example.workload(), String.join(" ", example.configuration().flags())));
    return new Section("Workloads", notes, preset.command("^run/"), List.of(table()), charts);
  }

  private List<String> workloads() {
    return groups.stream().map(Group::workload).distinct().toList();
  }

  private List<Group> groupsOf(String workload) {
    return groups.stream().filter(group -> group.workload().equals(workload)).toList();
  }

  private String command(String workload) {
    return preset.command("^run/" + workload + "/");
  }

  private Experiment.Builder chart(String workload, Metric metric) {
    Experiment.Builder chart =
        Experiment.bars(workload + ": " + metric.name(), "nursery", metric.name(), metric.unit());
    for (Group group : groupsOf(workload)) {
      Configuration configuration = group.configuration();
      chart.point(
          configuration.collector().toString(), configuration.nurseryFlag(), metric.of(group));
    }
    return chart;
  }

  private String noiseFloorText() {
    return noiseFloorMs.map(floor -> Figures.number(floor.median()) + " ms").orElse("unknown");
  }

  private Target stallTarget(String workload) {
    Goal goal =
        new Goal(
            workload + ": longest stall, nonmoving against copying",
            Relation.AT_MOST,
            STALL_RATIO,
            Target.TIMES);
    Optional<Double> nonmoving = medianStall(workload, Collector.NONMOVING);
    Optional<Double> copying = medianStall(workload, Collector.COPYING);
    if (nonmoving.isEmpty() || copying.isEmpty()) {
      return goal.notMeasured("needs both collectors at -A" + Configuration.MAIN_NURSERY);
    }
    return goal.judge(
        nonmoving.get() / copying.get(),
        "%s ms / %s ms at -A%s; noise floor %s"
            .formatted(
                Figures.number(nonmoving.get()),
                Figures.number(copying.get()),
                Configuration.MAIN_NURSERY,
                noiseFloorText()));
  }

  private Optional<Double> medianStall(String workload, Collector collector) {
    Configuration wanted = new Configuration(collector, Configuration.MAIN_NURSERY);
    return groupsOf(workload).stream()
        .filter(group -> group.configuration().equals(wanted))
        .map(group -> STALL.of(group).median())
        .findFirst();
  }

  private Experiment allocation() {
    Experiment.Builder chart = Experiment.bars("Bytes allocated", "workload", "allocated", "GB");
    for (String workload : workloads()) {
      List<RunResult> runs =
          groupsOf(workload).stream().flatMap(group -> group.runs().stream()).toList();
      Spread ours = Spread.of(runs, run -> run.allocatedBytes() / 1e9);
      chart.point("Gharial", workload, ours);
      Double ghc = GHC_GIGABYTES.get(workload);
      if (ghc != null) {
        chart.point("GHC 9.0.2 (recorded)", workload, Spread.of(ghc));
        String name = workload + ": bytes allocated, distance from GHC";
        chart.target(
            new Goal(name, Relation.AT_MOST, ALLOCATION_PERCENT, "%")
                .judge(
                    100 * Math.abs(ours.median() - ghc) / ghc,
                    Figures.number(ours.median()) + " GB against " + Figures.number(ghc) + " GB"));
      }
    }
    return chart.build(preset.command("^run/"));
  }

  private Table table() {
    List<List<String>> rows = new ArrayList<>();
    for (Group group : groups) {
      rows.add(
          List.of(
              group.workload(),
              group.configuration().collector() + " " + group.configuration().nurseryFlag(),
              Integer.toString(group.runs().size()),
              WALL.of(group).text(),
              group.hasStalls() ? STALL.of(group).text() : "-",
              PAUSE.of(group).text(),
              noiseFloorText(),
              Figures.number(P99.of(group).median()),
              Figures.number(HEAP.of(group).median())));
    }
    List<String> columns =
        List.of(
            "workload",
            "collector",
            "runs",
            WALL.heading(),
            STALL.heading(),
            PAUSE.heading(),
            "noise floor",
            P99.heading(),
            HEAP.heading());
    return new Table("Workloads by configuration", columns, rows);
  }
}
