package dev.gharial.lab.suite.runs;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Findings;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.run.Timeline;
import dev.gharial.lab.run.Utilisation;
import dev.gharial.lab.suite.runs.WorkloadSection.Group;
import dev.gharial.lab.suite.study.Configuration;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.runtime.PauseKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BinaryOperator;

/** Turns the timelines of the main pair of configurations into percentiles, pictures and MMU. */
final class WorkloadPauses {
  private static final List<Double> PERCENTILES = List.of(50.0, 90.0, 99.0, 99.9, 100.0);
  private static final List<Integer> WINDOWS_MS =
      List.of(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000);
  private static final int QUOTED_WINDOW_MS = 100;
  private static final int SLICES = 60;

  private final Preset preset;
  private final Optional<Spread> noiseFloorMs;
  private final Map<String, List<Group>> byWorkload;

  private record Slot(long slice, PauseKind kind) {}

  WorkloadPauses(Preset preset, List<Group> groups, Optional<Spread> noiseFloorMs) {
    this.preset = preset;
    this.noiseFloorMs = noiseFloorMs;
    byWorkload =
        Group.byWorkload(
            groups.stream()
                .filter(group -> group.configuration().isMainPair())
                .filter(group -> group.runs().stream().allMatch(WorkloadPauses::hasEveryPause))
                .toList());
  }

  private static boolean hasEveryPause(RunResult run) {
    Timeline timeline = run.timeline();
    return timeline != null && timeline.omitted() == 0;
  }

  /** Empty if neither of the two configurations ran. */
  Optional<Section> build() {
    if (byWorkload.isEmpty()) {
      return Optional.empty();
    }
    List<Experiment> charts = new ArrayList<>();
    byWorkload.forEach((workload, groups) -> charts.add(percentiles(workload, groups)));
    byWorkload.forEach((workload, groups) -> charts.add(timelines(workload, groups)));
    byWorkload.forEach((workload, groups) -> charts.add(utilisation(workload, groups)));
    List<String> notes =
        List.of(
            "Both collectors at -A%s, first collections included. Percentiles are taken within each run."
                .formatted(Configuration.MAIN_NURSERY),
            "A timeline shows one run, the one whose longest pause is the median, and so has no"
                + " whiskers. It draws the longest pause of each kind in each of "
                + SLICES
                + " slices of the run; summary.json holds them all.",
            "Minimum mutator utilisation (MMU) is the least share of any window of a given length"
                + " that was not spent in pauses. Higher is better. It does not count barriers, or"
                + " the core that concurrent marking takes.");
    return Optional.of(
        new Section("Pauses", notes, command("[^/]+"), List.of(table()), charts, findings()));
  }

  private String command(String workload) {
    return preset.command(
        "^run/" + workload + "/(copying|nonmoving)/A" + Configuration.MAIN_NURSERY);
  }

  private Experiment percentiles(String workload, List<Group> groups) {
    Experiment.Builder chart =
        Experiment.lines(workload + ": pause percentiles", "percentile", "pause", "ms").logY();
    for (Group group : groups) {
      PERCENTILES.forEach(
          percent -> chart.point(group.collector(), label(percent), percentile(group, percent)));
    }
    chart.noiseFloor(noiseFloorMs);
    return chart.build(command(workload));
  }

  private Experiment timelines(String workload, List<Group> groups) {
    Experiment.Builder chart =
        Experiment.scatter(workload + ": pause timeline", "time (s)", "pause", "ms").logY();
    for (Group group : groups) {
      List<RunResult> runs =
          group.runs().stream().sorted(Comparator.comparingDouble(RunResult::maxPauseMs)).toList();
      for (Timeline.Pause pause : longestOfEachSlice(runs.get(runs.size() / 2))) {
        chart.point(
            group.collector(),
            pause.kind().name().toLowerCase(Locale.ROOT),
            Spread.of(pause.startUs() / 1e6),
            Spread.of(pause.lengthUs() / 1e3));
      }
    }
    return chart.build(command(workload));
  }

  private static List<Timeline.Pause> longestOfEachSlice(RunResult run) {
    Map<Slot, Timeline.Pause> longest = new LinkedHashMap<>();
    for (Timeline.Pause pause : timeline(run).pauses()) {
      longest.merge(
          new Slot(pause.startUs() * SLICES / Math.max(1, wallUs(run)), pause.kind()),
          pause,
          BinaryOperator.maxBy(Comparator.comparingLong(Timeline.Pause::lengthUs)));
    }
    return List.copyOf(longest.values());
  }

  private Experiment utilisation(String workload, List<Group> groups) {
    Experiment.Builder chart =
        Experiment.curves(workload + ": minimum mutator utilisation", "window (ms)", "MMU", "%")
            .logX();
    for (Group group : groups) {
      for (int windowMs : WINDOWS_MS) {
        mmu(group, windowMs).ifPresent(mmu -> chart.point(group.collector(), windowMs, mmu));
      }
    }
    return chart.build(command(workload));
  }

  /** In percent. Empty if a run is shorter than the window. */
  private static Optional<Spread> mmu(Group group, int windowMs) {
    long windowUs = windowMs * 1000L;
    if (group.runs().stream().anyMatch(run -> wallUs(run) < windowUs)) {
      return Optional.empty();
    }
    return Optional.of(
        Spread.of(
            group.runs(),
            run -> 100 * new Utilisation(timeline(run), wallUs(run)).minimum(windowUs)));
  }

  private List<String> findings() {
    List<String> findings = new ArrayList<>();
    byWorkload.forEach(
        (workload, groups) -> {
          if (groups.size() == 2) {
            findings.add(finding(workload, groups.getLast(), groups.getFirst()));
          }
        });
    return findings;
  }

  private static String finding(String workload, Group one, Group other) {
    String longest = Findings.against(percentile(one, 100), percentile(other, 100), "ms");
    String share =
        mmu(one, QUOTED_WINDOW_MS)
            .flatMap(a -> mmu(other, QUOTED_WINDOW_MS).map(b -> Findings.against(a, b, "%")))
            .map(
                text ->
                    ", and the mutator gets %s of its worst %s ms"
                        .formatted(text, QUOTED_WINDOW_MS))
            .orElse("");
    return "On %s at %s, %s against %s: the longest pause is %s%s."
        .formatted(
            workload,
            one.configuration().nurseryFlag(),
            one.collector(),
            other.collector(),
            longest,
            share);
  }

  private Table table() {
    List<String> columns = new ArrayList<>(List.of("workload", "collector"));
    PERCENTILES.forEach(percent -> columns.add(label(percent) + " (ms)"));
    columns.add("MMU at " + QUOTED_WINDOW_MS + " ms (%)");
    List<List<String>> rows = new ArrayList<>();
    for (Group group : byWorkload.values().stream().flatMap(List::stream).toList()) {
      List<String> row = new ArrayList<>(List.of(group.workload(), group.collector()));
      PERCENTILES.forEach(percent -> row.add(percentile(group, percent).text()));
      row.add(mmu(group, QUOTED_WINDOW_MS).map(Spread::text).orElse("-"));
      rows.add(row);
    }
    return new Table("Pauses at -A" + Configuration.MAIN_NURSERY, columns, rows);
  }

  private static Spread percentile(Group group, double percent) {
    return Spread.of(group.runs(), run -> timeline(run).percentileMs(percent));
  }

  private static String label(double percent) {
    return percent == 100 ? "max" : "p" + Figures.number(percent);
  }

  private static Timeline timeline(RunResult run) {
    return Objects.requireNonNull(run.timeline());
  }

  private static long wallUs(RunResult run) {
    return Math.round(run.wallMs() * 1000);
  }
}
