package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.List;

/** Time against memory under each rule for the heap's size, as {@code -F} varies. */
public record SizingStudy(Preset preset) {
  private static final String PREFIX = "bounds/sizing/";
  private static final List<String> WORKLOADS = List.of("binary-trees", "cache");
  private static final List<String> RULES = List.of("proportional", "balanced");
  private static final List<String> FACTORS = List.of("-F1.5", "-F2", "-F4");

  public Study study() {
    List<Step> once = new ArrayList<>();
    for (String workload : WORKLOADS) {
      for (String factor : FACTORS) {
        for (String rule : RULES) {
          once.add(
              Runs.step(
                  PREFIX + workload,
                  rule + factor,
                  workload,
                  "+RTS",
                  Runs.flag(Runs.COPYING),
                  "--heap-sizing=" + rule,
                  factor));
        }
      }
    }
    return new Study(preset.choose(1, 3, 7), once)
        .section("Heap sizing", preset.command("^" + PREFIX), this::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "The copying collector runs, since all of its major collections count towards the wall time.");
    for (String workload : WORKLOADS) {
      Experiment.Builder chart =
          digest.chart(
              Experiment.scatter(
                  workload + ": time against memory", "peak heap (MB)", "wall time", "ms"));
      for (String rule : RULES) {
        for (String factor : FACTORS) {
          String step = PREFIX + workload + "/" + rule + factor;
          Series wall = results.series(step, Metric.WALL);
          if (!wall.isEmpty()) {
            chart.point(
                rule, factor, results.series(step, Metric.PEAK_HEAP).spread(), wall.spread());
          }
        }
      }
    }
    digest.table(Metric.WALL, Metric.CPU, Metric.PEAK_HEAP, Metric.RESIDENT);
  }
}
