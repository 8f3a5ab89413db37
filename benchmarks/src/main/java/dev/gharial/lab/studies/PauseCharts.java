package dev.gharial.lab.studies;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.run.Timeline;
import dev.gharial.lab.run.Utilisation;
import dev.gharial.runtime.PauseKind;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;

/** Turns the timelines of the two collectors into percentiles, pictures and utilisation. */
final class PauseCharts {
  private static final List<Double> PERCENTILES = List.of(50.0, 90.0, 99.0, 99.9, 100.0);
  private static final List<Integer> WINDOWS_MS =
      List.of(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000);
  private static final int SLICES = 60;

  private record Slot(long slice, PauseKind kind) {}

  private PauseCharts() {}

  static void describe(Digest digest, Results results) {
    digest.note(
        "Both collectors at -A4m, first collections included. Percentiles are taken within each run.",
        "A timeline shows the run whose longest pause is the median. It draws the longest pause"
            + " of each kind in each sixtieth of the run; summary.json holds them all.",
        "Minimum mutator utilisation (MMU) is the least share of any window of a given length"
            + " that was not spent in pauses. Higher is better. It does not count barriers, or"
            + " the core that concurrent marking takes.");
    for (String workload : Runs.WORKLOADS) {
      Experiment.Builder percentiles =
          digest.chart(
              Experiment.lines(workload + ": pause percentiles", "percentile", "pause", "ms"));
      percentiles.logY().noiseFloor(NoiseStudy.floor(results));
      Experiment.Builder timeline =
          digest.chart(
              Experiment.scatter(workload + ": pause timeline", "time (s)", "pause", "ms"));
      Experiment.Builder utilisation =
          digest.chart(
              Experiment.curves(
                  workload + ": minimum mutator utilisation", "window (ms)", "MMU", "%"));
      for (String collector : Runs.COLLECTORS) {
        List<RunResult> runs = results.of(WorkloadStudy.main(workload, collector), RunResult.class);
        if (!runs.isEmpty() && runs.stream().allMatch(run -> timeline(run).omitted() == 0)) {
          for (double percent : PERCENTILES) {
            percentiles.point(
                collector,
                percent == 100 ? "max" : "p" + Figures.number(percent),
                Spread.of(runs, run -> timeline(run).percentileMs(percent)));
          }
          plotTimeline(timeline.logY(), collector, runs);
          plotUtilisation(utilisation.logX(), collector, runs);
        }
      }
    }
  }

  private static void plotTimeline(Experiment.Builder chart, String name, List<RunResult> runs) {
    RunResult run =
        runs.stream()
            .sorted(Comparator.comparingDouble(RunResult::maxPauseMs))
            .toList()
            .get(runs.size() / 2);
    Map<Slot, Timeline.Pause> longest = new LinkedHashMap<>();
    for (Timeline.Pause pause : timeline(run).pauses()) {
      longest.merge(
          new Slot(pause.startUs() * SLICES / Math.max(1, wallUs(run)), pause.kind()),
          pause,
          BinaryOperator.maxBy(Comparator.comparingLong(Timeline.Pause::lengthUs)));
    }
    for (Timeline.Pause pause : longest.values()) {
      chart.point(
          name,
          pause.kind().name().toLowerCase(Locale.ROOT),
          Spread.of(pause.startUs() / 1e6),
          Spread.of(pause.lengthUs() / 1e3));
    }
  }

  private static void plotUtilisation(Experiment.Builder chart, String name, List<RunResult> runs) {
    for (int windowMs : WINDOWS_MS) {
      long windowUs = windowMs * 1000L;
      if (runs.stream().allMatch(run -> wallUs(run) >= windowUs)) {
        chart.point(
            name,
            windowMs,
            Spread.of(
                runs, run -> 100 * new Utilisation(timeline(run), wallUs(run)).minimum(windowUs)));
      }
    }
  }

  private static Timeline timeline(RunResult run) {
    return Objects.requireNonNull(run.timeline());
  }

  private static long wallUs(RunResult run) {
    return Math.round(run.wallMs() * 1000);
  }
}
