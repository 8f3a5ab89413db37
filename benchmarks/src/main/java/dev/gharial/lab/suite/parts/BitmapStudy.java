package dev.gharial.lab.suite.parts;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.mark.BitmapProbe;
import dev.gharial.lab.mark.BitmapProbe.Timing;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A byte for each mark against packed atomic bits: marking, metadata, and a whole workload. */
public final class BitmapStudy implements Study<BitmapStudy.Result> {
  private static final int RUNS = 3;
  private static final String BYTE = "byte";
  private static final String ATOMIC = "atomic";

  /** What a step found: the times of marking, or one run with one bitmap. */
  public record Result(List<Timing> marking, String bitmap, @Nullable RunResult run) {}

  private final BitmapQuestion question;

  public BitmapStudy(BitmapQuestion question) {
    this.question = question;
  }

  @Override
  public List<Step<Result>> steps() {
    List<Step<Result>> steps = new ArrayList<>();
    steps.add(new Step<>("bitmaps/mark", 1, Duration.ofSeconds(15), this::mark));
    for (int round = 1; round <= RUNS; round++) {
      for (String bitmap : Step.inTurn(round, List.of(BYTE, ATOMIC))) {
        steps.add(
            new Step<>(
                "bitmaps/run/" + bitmap,
                round,
                Duration.ofSeconds(7),
                workspace -> run(workspace, bitmap)));
      }
    }
    return steps;
  }

  private Result mark(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments =
        List.of(
            workspace.output().toString(),
            question.graphArgument(),
            Integer.toString(question.objects()));
    return new Result(
        List.of(workspace.java(BitmapProbe.class.getName(), arguments, Timing[].class)), "", null);
  }

  private Result run(Workspace workspace, String bitmap)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments =
        new ArrayList<>(
            List.of("run", question.workloadArgument(), "--json", workspace.output().toString()));
    if (question.size() != null) {
      arguments.addAll(List.of("--size", question.size().toString()));
    }
    arguments.addAll(List.of("+RTS", "--bitmap=" + bitmap));
    return new Result(List.of(), bitmap, workspace.gharial(arguments, RunResult.class));
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<Section> sections(List<Measured<Result>> results, Optional<Spread> noiseFloorMs) {
    String workload = Graphs.label(question.workload());
    Experiment.Builder marking =
        Experiment.bars(
            "Marking " + Graphs.label(question.graph()), "threads", "time", "ns per object");
    Experiment.Builder time = Experiment.bars("Wall time", "workload", "time", "ms");
    Experiment.Builder pauses = Experiment.bars("Pauses of " + workload, "pause", "time", "ms");
    Experiment.Builder metadata =
        Experiment.bars("Metadata", "size", "bitmap", "KiB for each MiB of heap");
    pauses.noiseFloor(noiseFloorMs);
    List<Timing> timings =
        results.stream().flatMap(each -> each.result().marking().stream()).toList();
    timings.forEach(
        timing -> marking.point(timing.bitmap(), timing.setting(), timing.nsPerObject()));
    Map<String, Spread> walls = new HashMap<>();
    for (MarkBitmap kind : MarkBitmap.values()) {
      String bitmap = kind.name().toLowerCase(Locale.ROOT);
      metadata.point(bitmap, "marks", Spread.of((double) kind.bytesFor(1024)));
      List<RunResult> runs =
          Measured.of(results, "bitmaps/run/" + bitmap).stream()
              .map(each -> Objects.requireNonNull(each.run()))
              .toList();
      if (!runs.isEmpty()) {
        walls.put(bitmap, Spread.of(runs, RunResult::wallMs));
        time.point(bitmap, workload, Spread.of(runs, RunResult::wallMs));
        pauses.point(bitmap, "99th percentile", Spread.of(runs, RunResult::p99PauseMs));
        pauses.point(bitmap, "longest", Spread.of(runs, RunResult::maxPauseMs));
      }
    }
    List<Experiment> charts =
        Stream.of(marking, time, pauses, metadata)
            .map(chart -> chart.build(question.command()))
            .filter(chart -> !chart.series().isEmpty())
            .toList();
    return List.of(
        new Section(
            BitmapQuestion.TITLE,
            List.of(),
            question.command(),
            List.of(),
            charts,
            findings(timings, walls, workload)));
  }

  static List<String> findings(List<Timing> timings, Map<String, Spread> walls, String workload) {
    List<String> findings = new ArrayList<>();
    for (Timing plain : timings.stream().filter(timing -> timing.bitmap().equals(BYTE)).toList()) {
      timings.stream()
          .filter(
              timing -> timing.bitmap().equals(ATOMIC) && timing.setting().equals(plain.setting()))
          .forEach(
              atomic ->
                  findings.add(
                      "Marking, "
                          + plain.setting()
                          + ": "
                          + verdict(plain.nsPerObject(), atomic.nsPerObject())));
    }
    Spread plain = walls.get(BYTE);
    Spread atomic = walls.get(ATOMIC);
    if (plain != null && atomic != null) {
      findings.add("Running " + workload + ": " + verdict(plain, atomic));
    }
    findings.add(
        "Garner et al. (2007) put the cost of atomic marking at 10 to 15% of the mark loop.");
    return findings;
  }

  /** A difference counts only if no sample of one side lies among the other's. */
  static String verdict(Spread plain, Spread atomic) {
    double change = atomic.median() / plain.median() - 1;
    String size =
        Math.round(Math.abs(change) * 100) + "% " + (change < 0 ? "less" : "more") + " time";
    return atomic.min() > plain.max() || atomic.max() < plain.min()
        ? "atomic bits take " + size + " than a byte per mark."
        : "no clear difference (atomic bits take "
            + size
            + " at the median, but the ranges overlap).";
  }
}
