package dev.gharial.lab.suite.bounds;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.workloads.PeakLive;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/** Pauses and peak heap under a pause target, at the default sizes and at ten times them. */
public final class PauseBoundStudy implements Study<RunResult> {
  private static final String STEPS = "^bounds/(pause|scale|pacing)/";
  private static final String PAUSE = "bounds/pause/";
  private static final String SCALE = "bounds/scale/";
  private static final String RATES = "bounds/pacing/window/rates";
  private static final String GROWTH = "bounds/pacing/window/growth";
  private static final String WINDOW = "window";
  private static final String TARGET = "--pause-target=1ms";
  private static final List<String> SCALED = List.of(WINDOW, "kv", "cache");
  private static final int FACTOR = 10;

  /** Ten times the work takes longer than that, since less of it fits in the caches. */
  private static final int TIME_FACTOR = 15;

  private final Preset preset;
  private final ToIntFunction<Workload> sizes;

  public PauseBoundStudy(Preset preset, ToIntFunction<Workload> sizes) {
    this.preset = preset;
    this.sizes = sizes;
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> once = new ArrayList<>();
    for (Workload workload : Workloads.all()) {
      String name = workload.name();
      int size = sizes.applyAsInt(workload);
      Duration time = WorkloadRuns.estimate(name);
      if (name.equals(WINDOW)) {
        once.add(new Step<>(GROWTH, 1, time, Bounds.run(name, size, "+RTS", "--pacing=growth")));
        once.add(new Step<>(RATES, 1, time, Bounds.run(name, size)));
      }
      once.add(new Step<>(PAUSE + name, 1, time, Bounds.run(name, size, "+RTS", TARGET)));
      if (SCALED.contains(name)) {
        Step.Action<RunResult> scaled = Bounds.run(name, FACTOR * size, "+RTS", TARGET);
        once.add(new Step<>(SCALE + name, 1, time.multipliedBy(TIME_FACTOR), scaled));
      }
    }
    return Bounds.inRounds(preset, once);
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public Optional<String> onRequest() {
    return Optional.of(STEPS);
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    List<Experiment> charts = new ArrayList<>();
    if (has(results, PAUSE)) {
      charts.add(pauses(results, noiseFloorMs));
    }
    if (has(results, SCALE)) {
      charts.add(scaledPauses(results, noiseFloorMs));
      charts.add(scaledHeap(results));
    }
    if (has(results, PAUSE + WINDOW) || has(results, RATES) || has(results, GROWTH)) {
      charts.add(windowHeap(results));
    }
    List<String> notes =
        List.of(
            "The pause and scale steps run with "
                + TARGET
                + ", the second at ten times the default size. The pacing steps have no target."
                + " Every pause counts, from the first.",
            "Stop-the-world p99 leaves out the pauses in which a mutator waited for the"
                + " concurrent collector or faulted pages in. Those can be many and short, and"
                + " would then pull the p99 of all pauses down.",
            "Live data is the peak in object bytes, worked out from the workload's definition.");
    return List.of(
        new Section(
            "Pauses under a target",
            notes,
            preset.command(STEPS),
            List.of(table(results, noiseFloorMs)),
            charts));
  }

  private static boolean has(List<Measured<RunResult>> results, String prefix) {
    return results.stream().anyMatch(each -> each.step().startsWith(prefix));
  }

  private static Spread p99(List<RunResult> runs) {
    return Spread.of(runs, RunResult::p99PauseMs);
  }

  private static Spread stoppedP99(List<RunResult> runs) {
    return Spread.of(runs, run -> Objects.requireNonNull(run.p99StopTheWorldMs()));
  }

  private static Spread longest(List<RunResult> runs) {
    return Spread.of(runs, RunResult::maxPauseMs);
  }

  private static Spread peakHeap(List<RunResult> runs) {
    return Bounds.megabytes(runs, RunResult::peakHeapBytes);
  }

  private Experiment pauses(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart = Experiment.bars("Pauses with " + TARGET, "workload", "pause", "ms");
    chart.noiseFloor(noiseFloorMs);
    for (Workload workload : Workloads.all()) {
      String name = workload.name();
      Goal goal = new Goal(name + ": p99 pause with " + TARGET, Relation.AT_MOST, 1.5, "ms");
      List<RunResult> runs = Measured.of(results, PAUSE + name);
      if (runs.isEmpty()) {
        chart.target(goal.notMeasured(Bounds.NOT_RUN));
        continue;
      }
      chart.point("p99", name, p99(runs));
      chart.point("stop-the-world p99", name, stoppedP99(runs));
      chart.point("longest", name, longest(runs));
      String detail =
          "%s ms; stop-the-world p99 %s ms; longest %s ms; noise floor %s"
              .formatted(
                  p99(runs).text(),
                  stoppedP99(runs).text(),
                  longest(runs).text(),
                  Bounds.noiseFloor(noiseFloorMs));
      chart.target(goal.judge(p99(runs).median(), detail));
    }
    return chart.build(preset.command("^" + PAUSE));
  }

  private Experiment scaledPauses(
      List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    String aside = "; noise floor " + Bounds.noiseFloor(noiseFloorMs);
    Experiment.Builder chart = scaled(results, "p99 pause", "ms", PauseBoundStudy::p99, 1.5, aside);
    chart.noiseFloor(noiseFloorMs);
    return chart.build(preset.command("^bounds/(pause|scale)/"));
  }

  private Experiment scaledHeap(List<Measured<RunResult>> results) {
    return scaled(results, "peak heap", "MB", PauseBoundStudy::peakHeap, 11, "")
        .build(preset.command("^bounds/(pause|scale)/"));
  }

  /** One figure at both sizes, whose ratio may be {@code bound} at most. */
  private static Experiment.Builder scaled(
      List<Measured<RunResult>> results,
      String quantity,
      String unit,
      Function<List<RunResult>, Spread> figure,
      double bound,
      String aside) {
    String title = quantity + " at ten times the size";
    Experiment.Builder chart = Experiment.bars("The " + title, "workload", quantity, unit);
    for (String name : SCALED) {
      Optional<Spread> small = figureOf(results, PAUSE + name, figure);
      Optional<Spread> large = figureOf(results, SCALE + name, figure);
      small.ifPresent(spread -> chart.point("default size", name, spread));
      large.ifPresent(spread -> chart.point("ten times", name, spread));
      Goal goal = new Goal(name + ": " + title, Relation.AT_MOST, bound, Target.TIMES);
      chart.target(
          small.isEmpty() || large.isEmpty()
              ? goal.notMeasured("it needs " + PAUSE + name + " and " + SCALE + name)
              : goal.judge(
                  large.get().median() / small.get().median(),
                  "%s %s against %s %s%s"
                      .formatted(large.get().text(), unit, small.get().text(), unit, aside)));
    }
    return chart;
  }

  private static Optional<Spread> figureOf(
      List<Measured<RunResult>> results, String step, Function<List<RunResult>, Spread> figure) {
    return Optional.of(Measured.of(results, step)).filter(runs -> !runs.isEmpty()).map(figure);
  }

  private Experiment windowHeap(List<Measured<RunResult>> results) {
    int size = sizes.applyAsInt(Workloads.named(WINDOW).orElseThrow());
    double liveMb = PeakLive.bytes(WINDOW, size, 0) / 1e6;
    Experiment.Builder chart =
        Experiment.bars("The peak heap of window", "flags", "peak heap", "MB")
            .reference("live data", liveMb);
    for (String step : List.of(RATES, PAUSE + WINDOW)) {
      String flags = step.equals(RATES) ? "default flags" : TARGET;
      Goal goal =
          new Goal("window: peak heap / live data, " + flags, Relation.AT_MOST, 2.5, Target.TIMES);
      Optional<Spread> heap = figureOf(results, step, PauseBoundStudy::peakHeap);
      heap.ifPresent(spread -> chart.point("peak heap", flags, spread));
      chart.target(
          heap.isEmpty()
              ? goal.notMeasured(Bounds.NOT_RUN)
              : goal.judge(
                  heap.get().median() / liveMb,
                  heap.get().text() + " MB for " + Figures.number(liveMb) + " MB"));
    }
    figureOf(results, GROWTH, PauseBoundStudy::peakHeap)
        .ifPresent(spread -> chart.point("peak heap", "--pacing=growth", spread));
    return chart.build(preset.command("^bounds/(pause|pacing)/window"));
  }

  private static Table table(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    List<List<String>> rows = new ArrayList<>();
    for (String step : results.stream().map(Measured::step).distinct().toList()) {
      List<RunResult> runs = Measured.of(results, step);
      rows.add(
          List.of(
              step.substring("bounds/".length()),
              p99(runs).text(),
              stoppedP99(runs).text(),
              longest(runs).text(),
              Spread.of(runs, RunResult::pauseCount).text(),
              peakHeap(runs).text(),
              Spread.of(runs, run -> run.wallMs() / 1000).text()));
    }
    return new Table(
        "Pauses and peak heap; noise floor " + Bounds.noiseFloor(noiseFloorMs),
        List.of(
            "step",
            "p99 (ms)",
            "stop-the-world p99 (ms)",
            "longest (ms)",
            "pauses",
            "peak heap (MB)",
            "wall (s)"),
        rows);
  }
}
