package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The workloads at their default sizes, across collectors and nursery sizes. */
public record WorkloadStudy(Preset preset) {
  private static final String MAIN_NURSERY = "4m";
  private static final String ATOMIC = "nonmoving-atomic";

  /** Measured with GHC 9.0.2 and {@code -O2}, at the default sizes. */
  private static final Map<String, Double> GHC_MEGABYTES =
      Map.of("binary-trees", 7370.0, "window", 1070.0, "kv", 2090.0, "cache", 760.0);

  /** The step of a collector at the nursery size that the targets are judged at. */
  static String main(String workload, String collector) {
    return "run/" + workload + "/" + collector + "/A" + MAIN_NURSERY;
  }

  private static boolean isMain(Step step) {
    return step.side().endsWith("/A" + MAIN_NURSERY) && !step.side().startsWith(ATOMIC);
  }

  private static Step step(String workload, String collector, String nursery) {
    String flag = collector.equals(ATOMIC) ? "--bitmap=atomic" : Runs.flag(collector);
    return new Step(
        "run/" + workload,
        collector + "/A" + nursery,
        Runs.seconds(workload),
        workspace -> {
          String hlog = Runs.hlog(workspace, workload + "-" + collector + "-A" + nursery);
          return Runs.run(workspace, workload, "--hlog", hlog, "+RTS", flag, "-A" + nursery);
        });
  }

  public Study study() {
    List<Step> once = new ArrayList<>();
    for (String workload : Runs.WORKLOADS) {
      for (String nursery : List.of("1m", MAIN_NURSERY, "32m")) {
        Runs.COLLECTORS.forEach(collector -> once.add(step(workload, collector, nursery)));
      }
      once.add(step(workload, ATOMIC, MAIN_NURSERY));
    }
    return new Study(preset.choose(1, 5, 11), once)
        .only(step -> isMain(step) || step.round() <= preset.choose(0, 3, 7))
        .usual(step -> isMain(step) && step.round() <= 3 && step.subject().equals("run/window"))
        .withNoiseFloor()
        .section("Workloads", preset.command("^run/"), this::describe)
        .section(
            "Pauses",
            preset.command("^run/[^/]+/(copying|nonmoving)/A" + MAIN_NURSERY),
            PauseCharts::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Each run is a fresh JVM at the workload's default size, first collections included,"
            + " and gave the known checksum. A pause is timed by the collector. A stall is the"
            + " time between two operations, on the mutator's own clock.");
    digest.table(
        Metric.WALL, Metric.CPU, Metric.STALL, Metric.MAX_PAUSE, Metric.PEAK_HEAP, Metric.RESIDENT);
    digest.bars(Metric.WALL);
    digest.bars(Metric.MAX_PAUSE);
    digest.bars(Metric.STALL);
    for (String workload : List.of("window", "kv")) {
      digest.atMost(
          workload + ": longest stall, nonmoving against copying",
          0.25,
          results.series(main(workload, Runs.NONMOVING), Metric.STALL),
          results.series(main(workload, Runs.COPYING), Metric.STALL),
          "ms");
    }
    digest.bars(Metric.PEAK_HEAP);
    digest.bars(Metric.RESIDENT);
    Experiment.Builder allocated = digest.bars("Bytes allocated", "workload", "allocated", "MB");
    for (String workload : Runs.WORKLOADS) {
      findings(digest, results, workload);
      allocation(digest, allocated, results, workload);
    }
  }

  private static void findings(Digest digest, Results results, String workload) {
    StringJoiner ratios = new StringJoiner(", ");
    for (Metric metric :
        List.of(Metric.WALL, Metric.CPU, Metric.MAX_PAUSE, Metric.PEAK_HEAP, Metric.RESIDENT)) {
      Estimate ratio =
          Estimate.ratio(
              results.series(main(workload, Runs.NONMOVING), metric),
              results.series(main(workload, Runs.COPYING), metric));
      if (ratio.isMeasured()) {
        ratios.add(metric.label + " " + Digest.times(ratio));
      }
    }
    if (ratios.length() > 0) {
      digest.finding("On " + workload + ", nonmoving against copying: " + ratios + ".");
    }
  }

  private static void allocation(
      Digest digest, Experiment.Builder chart, Results results, String workload) {
    Series ours = results.series(main(workload, Runs.NONMOVING), Metric.ALLOCATED);
    Double ghc = GHC_MEGABYTES.get(workload);
    if (ghc != null && !ours.isEmpty()) {
      Goal near =
          new Goal(workload + ": bytes allocated, distance from GHC", Relation.AT_MOST, 30, "%");
      chart
          .point("Gharial", workload, ours)
          .point("GHC 9.0.2 (recorded)", workload, Spread.of(ghc));
      digest.target(
          near,
          Estimate.of(ours.map(megabytes -> 100 * Math.abs(megabytes / ghc - 1))),
          ours.text() + " MB against " + Figures.number(ghc) + " MB");
    }
  }
}
