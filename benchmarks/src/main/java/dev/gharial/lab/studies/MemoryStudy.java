package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.List;

/** Time against memory: each collector under limits of 1.5 to 5 times the live data. */
public record MemoryStudy(Preset preset, int rounds) {
  private static final List<Double> MULTIPLES = List.of(1.5, 2.0, 3.0, 5.0);
  private static final List<RaceSide> COLLECTORS =
      RaceSide.COLLECTORS.stream().filter(side -> !side.equals(RaceSide.PAUSE_TARGET)).toList();
  private static final List<RaceSide> SIDES =
      MULTIPLES.stream()
          .flatMap(times -> COLLECTORS.stream().map(side -> side.within(times)))
          .toList();

  public Study study() {
    List<Step> once =
        Racer.all(preset).stream().flatMap(racer -> SIDES.stream().map(racer::step)).toList();
    return new Study(Math.min(rounds, preset.choose(3, 3, 5)), once)
        .section("Time against memory", preset.command("^peers/.*/[\\d.]+x$"), this::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Every collector gets the same limit: a multiple of the peak live data as Gharial and GHC"
            + " lay it out, plus 4 MiB for a nursery. It is -M for those two, with -F at the same"
            + " multiple, and -Xms and -Xmx for HotSpot. GHC gets a lower -F where it would"
            + " otherwise run out of memory. A missing point did not finish. Resident"
            + " memory includes what a limit leaves out, such as the JVM itself.");
    for (Racer racer : Racer.all(preset)) {
      String workload = racer.workload();
      String title = workload + ": time against memory";
      Experiment.Builder chart =
          digest.chart(Experiment.curves(title, "limit (times the live data)", "wall time", "ms"));
      for (RaceSide side : COLLECTORS) {
        for (double times : MULTIPLES) {
          Series wall = side.within(times).figure(results, workload, Metric.WALL);
          if (!wall.isEmpty()) {
            chart.logY().point(side.collector(), times, wall.spread());
          }
        }
      }
      digest.table(
          workload,
          SIDES,
          List.of(Metric.WALL, Metric.CPU, Metric.STALL, Metric.PEAK_HEAP, Metric.RESIDENT),
          Metric::heading,
          (side, metric) -> side.figure(results, workload, metric).text());
      RaceSection.problems(digest, results, workload, SIDES);
    }
  }
}
