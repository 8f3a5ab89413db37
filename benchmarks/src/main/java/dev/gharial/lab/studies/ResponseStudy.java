package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Response times under both collectors, when operations arrive at a fixed rate. */
public record ResponseStudy(Preset preset) {
  private static final SortedMap<String, Integer> RATES =
      new TreeMap<>(Map.of("window", 500_000, "kv", 250_000));
  private static final List<String> PERCENTILES =
      List.of("p50", "p90", "p99", "p99.9", "p99.99", "max");
  private static final double KEPT_UP = 0.95;

  public Study study() {
    List<Step> once = new ArrayList<>();
    RATES.forEach(
        (workload, rate) -> Runs.COLLECTORS.forEach(side -> once.add(step(workload, rate, side))));
    return new Study(preset.choose(1, 3, 7), once)
        .withNoiseFloor()
        .section("Response times", preset.command("^rate/"), this::describe);
  }

  private static Step step(String workload, int rate, String collector) {
    return new Step(
        "rate/" + workload,
        collector,
        1.5 * Runs.seconds(workload),
        workspace -> {
          String hlog = Runs.hlog(workspace, "rate-" + workload + "-" + collector);
          String flag = Runs.flag(collector);
          return Runs.run(workspace, workload, "--rate", "" + rate, "--hlog", hlog, "+RTS", flag);
        });
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Operations fall due on a fixed schedule, and each is timed from when it was due, so a"
            + " pause counts against all that queued behind it. Each run is a fresh JVM, and"
            + " the time in which the workload is still being compiled counts too.");
    RATES.forEach((workload, rate) -> chart(digest, results, workload, rate));
  }

  private static void chart(Digest digest, Results results, String workload, int rate) {
    String load = String.format(Locale.ROOT, "%s at %,d operations a second", workload, rate);
    String prefix = "rate/" + workload + "/";
    Experiment.Builder chart =
        digest.chart(
            Experiment.lines(load + ": response time", "percentile", "response time", "ms"));
    chart.logY().noiseFloor(NoiseStudy.floor(results));
    digest.finding(
        "On " + load + ", nonmoving's p99 response time is %s copying's.",
        Estimate.ratio(
            results.series(prefix + Runs.NONMOVING, Metric.P99_RESPONSE),
            results.series(prefix + Runs.COPYING, Metric.P99_RESPONSE)));
    for (String collector : Runs.COLLECTORS) {
      List<JsonNode> runs = results.of(prefix + collector, JsonNode.class);
      for (String percentile : PERCENTILES) {
        String field = "/responses/" + percentile.replace(".", "") + "Ms";
        chart.point(collector, percentile, Series.of(runs, run -> run.at(field).asDouble()));
      }
      long behind =
          runs.stream()
              .filter(run -> run.at("/responses/achievedRate").asDouble() < KEPT_UP * rate)
              .count();
      if (behind > 0) {
        digest.finding(
            "On %s, %s ended over 5%% behind the schedule in %s of %s runs."
                .formatted(load, collector, behind, runs.size()));
      }
    }
  }
}
