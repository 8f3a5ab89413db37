package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.workloads.PeakLive;
import java.util.ArrayList;
import java.util.List;

/** Pauses and peak heap under a pause target, at the default sizes and at ten times them. */
public record PauseBoundStudy(Preset preset) {
  private static final String PAUSE = "bounds/pause/";
  private static final String SCALE = "bounds/scale/";
  private static final String PACING = "bounds/pacing/window";
  private static final String WINDOW = "window";
  private static final List<String> SCALED = List.of(WINDOW, "kv", "cache");

  public Study study() {
    List<Step> once = new ArrayList<>();
    for (String name : Runs.WORKLOADS) {
      once.add(Runs.step(PAUSE + name, "", name, "+RTS", Runs.PAUSE_TARGET));
      if (SCALED.contains(name)) {
        String[] scaled = {
          "--size", "" + 10 * Runs.named(name).defaultSize(), "+RTS", Runs.PAUSE_TARGET
        };
        // Ten times the work takes longer than that, since less of it fits in the caches.
        once.add(
            new Step(
                SCALE + name, "", 15 * Runs.seconds(name), space -> Runs.run(space, name, scaled)));
      }
    }
    once.add(Runs.step(PACING, "growth", WINDOW, "+RTS", "--pacing=growth"));
    once.add(Runs.step(PACING, "rates", WINDOW));
    return new Study(preset.choose(1, 5, 7), once)
        .withNoiseFloor()
        .section(
            "Pauses under a target",
            preset.command("^bounds/(pause|scale|pacing)/"),
            this::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "The pause and scale steps run with --pause-target=1ms, the second at ten times the"
            + " default size. The pacing steps have no target. Every pause counts, from the first.",
        "Stop-the-world p99 leaves out the pauses in which a mutator waited for the"
            + " concurrent collector or faulted pages in. Those can be many and short, and"
            + " would then pull the p99 of all pauses down.",
        "Live data is the peak in object bytes, worked out from the workload's definition.");
    digest.table(
        Metric.P99_PAUSE,
        Metric.P99_STOPPED,
        Metric.MAX_PAUSE,
        Metric.WALL,
        Metric.CPU,
        Metric.PEAK_HEAP,
        Metric.RESIDENT);
    scaled(digest, results, Metric.P99_PAUSE, 1.5).noiseFloor(NoiseStudy.floor(results));
    for (String name : Runs.WORKLOADS) {
      digest.target(
          new Goal(name + ": p99 pause with " + Runs.PAUSE_TARGET, Relation.AT_MOST, 1.5, "ms"),
          Estimate.of(results.series(PAUSE + name, Metric.P99_PAUSE)),
          "the longest pause is " + results.series(PAUSE + name, Metric.MAX_PAUSE).text() + " ms");
    }
    scaled(digest, results, Metric.PEAK_HEAP, 11);
    windowHeap(digest, results);
  }

  /** One figure at both sizes, whose ratio may be {@code bound} at most. */
  private static Experiment.Builder scaled(
      Digest digest, Results results, Metric metric, double bound) {
    Experiment.Builder chart =
        digest.bars("With a pause target: " + metric.label, "workload", metric.label, metric.unit);
    for (String name : Runs.WORKLOADS) {
      Series small = results.series(PAUSE + name, metric);
      Series large = results.series(SCALE + name, metric);
      chart.point("default size", name, small).point("ten times", name, large);
      if (SCALED.contains(name)) {
        String target = name + ": " + metric.label + " at ten times the size";
        digest.atMost(target, bound, large, small, metric.unit);
      }
    }
    return chart;
  }

  private static void windowHeap(Digest digest, Results results) {
    double liveMb = PeakLive.bytes(WINDOW, Runs.named(WINDOW).defaultSize(), 0) / 1e6;
    Experiment.Builder chart = digest.bars("The peak heap of window", "flags", "peak heap", "MB");
    chart.reference("live data", liveMb);
    for (String flags : List.of("default flags", Runs.PAUSE_TARGET)) {
      String step = flags.equals(Runs.PAUSE_TARGET) ? PAUSE + WINDOW : PACING + "/rates";
      Series heap = results.series(step, Metric.PEAK_HEAP);
      chart.point("peak heap", flags, heap);
      digest.atMost(
          "window: peak heap / live data, " + flags, 2.5, heap, heap.map(any -> liveMb), "MB");
    }
    chart.point(
        "peak heap", "--pacing=growth", results.series(PACING + "/growth", Metric.PEAK_HEAP));
  }
}
