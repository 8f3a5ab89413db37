package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.MemorySample;
import dev.gharial.lab.run.RunResult;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToLongFunction;

/** The memory that {@code fragment} holds over time, with compaction and without. */
public record FragmentStudy(Preset preset) {
  private static final Goal RETURNED =
      new Goal("fragment: fall in resident memory / in the heap", Relation.AT_LEAST, 80, "%");
  private static final List<Step> ONCE = List.of(step("on", "auto"), step("off", "off"));

  private static Step step(String side, String compaction) {
    String[] arguments = {"--sample-memory", "50", "+RTS", "--compaction=" + compaction};
    return Runs.step("bounds/fragment", side, "fragment", arguments);
  }

  public Study study() {
    return new Study(preset.choose(1, 5, 7), ONCE)
        .withNoiseFloor()
        .section("Fragmentation", preset.command("^bounds/fragment/"), this::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "fragment ends with a full collection. Memory is sampled every 50 ms until the heap has"
            + " stopped shrinking after that. Each chart is of the run whose final heap is the"
            + " median. Live data is what the latest major collection found, and resident"
            + " memory includes the JVM. A fall runs from the highest sample to the last.");
    digest.table(Metric.P99_PAUSE, Metric.WALL, Metric.CPU, Metric.PEAK_HEAP, Metric.RESIDENT);
    for (Step step : ONCE) {
      List<List<MemorySample>> runs =
          results.of(step.name(), RunResult.class).stream()
              .map(run -> Objects.requireNonNull(run.memory()))
              .sorted(Comparator.comparingLong(run -> run.getLast().heapBytes()))
              .toList();
      if (!runs.isEmpty()) {
        digest.chart(overTime(step.side(), runs.get(runs.size() / 2)));
        if (step.side().equals("on")) {
          targets(digest, runs);
        }
      }
    }
  }

  private static Experiment.Builder overTime(String side, List<MemorySample> samples) {
    Experiment.Builder chart =
        Experiment.curves("Memory of fragment, compaction " + side, "time (s)", "memory", "MB");
    Set<Long> times = new HashSet<>();
    for (MemorySample sample : samples) {
      if (times.add(sample.ms())) {
        double seconds = sample.ms() / 1000.0;
        chart.point("heap", seconds, Spread.of(sample.heapBytes() / 1e6));
        chart.point("live", seconds, Spread.of(sample.liveBytes() / 1e6));
        if (sample.residentBytes() != null) {
          chart.point("resident", seconds, Spread.of(resident(sample) / 1e6));
        }
      }
    }
    return chart;
  }

  private static void targets(Digest digest, List<List<MemorySample>> runs) {
    Series held = Series.of(runs, run -> run.getLast().heapBytes() / 1e6);
    Series live = Series.of(runs, run -> run.getLast().liveBytes() / 1e6);
    digest.atMost("fragment: heap / live data at the end", 1.5, held, live, "MB");
    if (runs.stream().flatMap(List::stream).anyMatch(sample -> sample.residentBytes() == null)) {
      digest.target(RETURNED, Estimate.NONE, "this system does not report resident memory");
      return;
    }
    Series resident = Series.of(runs, run -> fall(run, FragmentStudy::resident));
    Series heap = Series.of(runs, run -> fall(run, MemorySample::heapBytes));
    digest.target(
        RETURNED,

        // A heap that never shrank has returned nothing.
        Estimate.ratio(
            resident, heap.map(fall -> fall == 0 ? Double.POSITIVE_INFINITY : fall / 100)),
        "resident memory fell by %s MB, and the heap by %s MB"
            .formatted(resident.text(), heap.text()));
  }

  private static double fall(List<MemorySample> samples, ToLongFunction<MemorySample> bytes) {
    long highest = samples.stream().mapToLong(bytes).max().orElseThrow();
    return (highest - bytes.applyAsLong(samples.getLast())) / 1e6;
  }

  private static long resident(MemorySample sample) {
    return Objects.requireNonNull(sample.residentBytes());
  }
}
