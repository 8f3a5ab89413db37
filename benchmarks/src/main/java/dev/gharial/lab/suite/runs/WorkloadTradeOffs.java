package dev.gharial.lab.suite.runs;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Findings;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.runs.WorkloadSection.Group;
import dev.gharial.lab.suite.study.Preset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** What each configuration's throughput costs in pauses and in memory. */
final class WorkloadTradeOffs {
  private final Preset preset;
  private final List<Group> all;

  WorkloadTradeOffs(Preset preset, List<Group> all) {
    this.preset = preset;
    this.all = all;
  }

  Section build() {
    List<Experiment> charts = new ArrayList<>();
    List<String> findings = new ArrayList<>();
    for (Map.Entry<String, List<Group>> entry : Group.byWorkload(all).entrySet()) {
      String workload = entry.getKey();
      List<Group> groups = entry.getValue();
      String command = preset.command("^run/" + workload + "/");
      charts.add(
          chart(groups, "pause", "longest pause (ms)", WorkloadTradeOffs::pause)
              .logX()
              .build(command));
      charts.add(chart(groups, "memory", "peak heap (MB)", WorkloadTradeOffs::heap).build(command));
      List<Group> pair = groups.stream().filter(each -> each.configuration().isMainPair()).toList();
      if (pair.size() == 2) {
        findings.add(finding(pair.getLast(), pair.getFirst()));
      }
    }
    String note =
        "A workload allocates the same under every configuration, so its throughput is the bytes"
            + " allocated in a second of wall time. Up and to the left is better.";
    return new Section(
        "Throughput", List.of(note), preset.command("^run/"), List.of(table()), charts, findings);
  }

  private static Experiment.Builder chart(
      List<Group> groups, String cost, String axis, Function<Group, Spread> figure) {
    String title = groups.getFirst().workload() + ": throughput against " + cost;
    Experiment.Builder chart = Experiment.scatter(title, axis, "throughput", "MB/s");
    for (Group group : groups) {
      chart.point(
          group.collector(),
          group.configuration().nurseryFlag(),
          figure.apply(group),
          throughput(group));
    }
    return chart;
  }

  private static String finding(Group one, Group other) {
    return "On %s at %s, %s against %s: throughput is %s, and the peak heap is %s."
        .formatted(
            one.workload(),
            one.configuration().nurseryFlag(),
            one.collector(),
            other.collector(),
            Findings.against(throughput(one), throughput(other), "MB/s"),
            Findings.against(heap(one), heap(other), "MB"));
  }

  private Table table() {
    List<List<String>> rows = new ArrayList<>();
    for (Group group : all) {
      rows.add(
          List.of(
              group.workload(),
              group.collector() + " " + group.configuration().nurseryFlag(),
              throughput(group).text(),
              heap(group).text()));
    }
    return new Table(
        "Throughput by configuration",
        List.of("workload", "collector", "throughput (MB/s)", "peak heap (MB)"),
        rows);
  }

  private static Spread throughput(Group group) {
    return Spread.of(group.runs(), run -> run.allocatedBytes() / 1e3 / run.wallMs());
  }

  private static Spread pause(Group group) {
    return Spread.of(group.runs(), RunResult::maxPauseMs);
  }

  private static Spread heap(Group group) {
    return Spread.of(group.runs(), run -> run.peakHeapBytes() / 1e6);
  }
}
