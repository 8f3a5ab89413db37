package dev.gharial.lab.suite.bounds;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.MemorySample;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;

/** The memory that {@code fragment} holds over time, with compaction and without. */
public final class FragmentStudy implements Study<RunResult> {
  private static final Goal DENSE =
      new Goal("fragment: heap / live data at the end", Relation.AT_MOST, 1.5, Target.TIMES);
  private static final Goal RETURNED =
      new Goal("fragment: fall in resident memory / in the heap", Relation.AT_LEAST, 80, "%");

  private static final String PREFIX = "bounds/fragment/";
  private static final String ON = "on";
  private static final List<String> SIDES = List.of(ON, "off");
  private static final String SAMPLE_MS = "50";
  private static final Duration ESTIMATE = Duration.ofSeconds(10);

  private final Preset preset;
  private final int size;

  public FragmentStudy(Preset preset, ToIntFunction<Workload> sizes) {
    this.preset = preset;
    this.size = sizes.applyAsInt(Workloads.named("fragment").orElseThrow());
  }

  @Override
  public List<Step<RunResult>> steps() {
    return Bounds.inRounds(preset, SIDES.stream().map(this::step).toList());
  }

  private Step<RunResult> step(String side) {
    String flag = side.equals(ON) ? "--compaction=auto" : "--compaction=off";
    return new Step<>(
        PREFIX + side,
        1,
        ESTIMATE,
        Bounds.run("fragment", size, "--sample-memory", SAMPLE_MS, "+RTS", flag));
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public Optional<String> onRequest() {
    return Optional.of("^" + PREFIX);
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    String command = preset.command("^" + PREFIX);
    List<Experiment> charts = new ArrayList<>();
    List<List<String>> rows = new ArrayList<>();
    for (String side : SIDES) {
      List<RunResult> runs = Measured.of(results, PREFIX + side);
      if (runs.isEmpty()) {
        continue;
      }
      Experiment.Builder chart = overTime(side, runs);
      if (side.equals(ON)) {
        chart.target(dense(runs)).target(returned(runs));
      }
      charts.add(chart.build(command));
      rows.add(
          List.of(
              side,
              atEnd(runs, MemorySample::liveBytes).text(),
              atEnd(runs, MemorySample::heapBytes).text(),
              Bounds.megabytes(runs, RunResult::peakHeapBytes).text(),
              hasResident(runs) ? atEnd(runs, FragmentStudy::resident).text() : "-",
              Spread.of(runs, RunResult::p99PauseMs).text(),
              Spread.of(runs, run -> run.wallMs() / 1000).text()));
    }
    Table table =
        new Table(
            "After fragment; noise floor " + Bounds.noiseFloor(noiseFloorMs),
            List.of(
                "compaction",
                "live (MB)",
                "heap (MB)",
                "peak heap (MB)",
                "resident (MB)",
                "p99 pause (ms)",
                "wall (s)"),
            rows);
    String note =
        "fragment ends with a full collection. Memory is sampled every "
            + SAMPLE_MS
            + " ms until the heap has stopped shrinking after that. Each chart is of the run whose"
            + " final heap is the median. Live data is what the latest major collection found, and"
            + " resident memory includes the JVM. A fall runs from the highest sample to the last.";
    return List.of(new Section("Fragmentation", List.of(note), command, List.of(table), charts));
  }

  private static Experiment.Builder overTime(String side, List<RunResult> runs) {
    List<RunResult> sorted =
        runs.stream()
            .sorted(Comparator.comparingLong(run -> samples(run).getLast().heapBytes()))
            .toList();
    Experiment.Builder chart =
        Experiment.curves("Memory of fragment, compaction " + side, "time (s)", "memory", "MB");
    long previousMs = -1;
    for (MemorySample sample : samples(sorted.get(sorted.size() / 2))) {
      if (sample.ms() == previousMs) {
        continue;
      }
      previousMs = sample.ms();
      double seconds = sample.ms() / 1000.0;
      chart.point("heap", seconds, Spread.of(sample.heapBytes() / 1e6));
      chart.point("live", seconds, Spread.of(sample.liveBytes() / 1e6));
      if (sample.residentBytes() != null) {
        chart.point("resident", seconds, Spread.of(resident(sample) / 1e6));
      }
    }
    return chart;
  }

  private static Target dense(List<RunResult> runs) {
    List<MemorySample> ends = runs.stream().map(run -> samples(run).getLast()).toList();
    if (ends.stream().anyMatch(end -> end.liveBytes() == 0)) {
      return DENSE.notMeasured("the last collection found nothing alive");
    }
    return DENSE.judge(
        Spread.of(ends, end -> (double) end.heapBytes() / end.liveBytes()).median(),
        "%s MB for %s MB"
            .formatted(
                atEnd(runs, MemorySample::heapBytes).text(),
                atEnd(runs, MemorySample::liveBytes).text()));
  }

  private static Target returned(List<RunResult> runs) {
    if (!hasResident(runs)) {
      return RETURNED.notMeasured("this system does not report resident memory");
    }
    return RETURNED.judge(
        Spread.of(runs, FragmentStudy::percentReturned).median(),
        "resident memory fell by %s MB, and the heap by %s MB"
            .formatted(
                Bounds.megabytes(runs, run -> fall(run, FragmentStudy::resident)).text(),
                Bounds.megabytes(runs, run -> fall(run, MemorySample::heapBytes)).text()));
  }

  /** A heap that never shrank has returned nothing. */
  private static double percentReturned(RunResult run) {
    long heapFall = fall(run, MemorySample::heapBytes);
    return heapFall == 0 ? 0 : 100.0 * fall(run, FragmentStudy::resident) / heapFall;
  }

  private static long fall(RunResult run, ToLongFunction<MemorySample> bytes) {
    List<MemorySample> samples = samples(run);
    return samples.stream().mapToLong(bytes).max().orElseThrow()
        - bytes.applyAsLong(samples.getLast());
  }

  private static Spread atEnd(List<RunResult> runs, ToLongFunction<MemorySample> bytes) {
    return Bounds.megabytes(runs, run -> bytes.applyAsLong(samples(run).getLast()));
  }

  private static boolean hasResident(List<RunResult> runs) {
    return runs.stream()
        .flatMap(run -> samples(run).stream())
        .allMatch(sample -> sample.residentBytes() != null);
  }

  private static long resident(MemorySample sample) {
    return Objects.requireNonNull(sample.residentBytes());
  }

  private static List<MemorySample> samples(RunResult run) {
    return Objects.requireNonNull(run.memory());
  }
}
