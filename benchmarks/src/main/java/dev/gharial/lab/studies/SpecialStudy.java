package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.special.Probe;
import dev.gharial.lab.special.Sample;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * What weak pointers, compact regions, stable references, blocked threads, deep roots, huge arrays
 * and pinned arrays cost.
 */
public record SpecialStudy(Preset preset) {

  private static final List<String> ONLY_NONMOVING = List.of(Runs.NONMOVING);

  private static final List<Kind> KINDS =
      List.of(
          new Kind(Probe.WEAK_CHAIN, Runs.COLLECTORS, 3, "weak pointers", "ms", 15),
          new Kind(Probe.COMPACT, Runs.COLLECTORS, 3, "data (MiB)", "ms", 2),
          new Kind(Probe.MINOR_PAUSE, Runs.COLLECTORS, 9, "old references", "us", 2),
          new Kind(Probe.BLOCKED_THREADS, ONLY_NONMOVING, 1, "blocked threads", "us", 2),
          new Kind(Probe.DEEP_ROOTS, ONLY_NONMOVING, 15, "roots", "us", 2),
          new Kind(Probe.FRESH_ARRAY, ONLY_NONMOVING, 7, "elements", "us", 2),
          new Kind(Probe.PINNED, List.of(""), 1, "arrays", "MiB", 0.25));

  /**
   * A probe and its target.
   *
   * @param sides the collectors, of which a probe that compares them itself is given none
   * @param rounds within one process
   * @param bound on how much a larger size may cost against the smallest
   */
  private record Kind(
      Probe probe, List<String> sides, int rounds, String counted, String unit, double bound) {
    String subject() {
      return "special/" + probe.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public Study study() {
    List<Step> once = new ArrayList<>();
    for (Kind kind : KINDS) {
      for (String side : kind.sides()) {
        once.add(new Step(kind.subject(), side, 6, workspace -> run(workspace, kind, side)));
      }
    }
    return new Study(preset.choose(1, 3, 7), once)
        .section("Special objects", preset.command("^special/"), this::describe);
  }

  private Probe.Result run(Workspace workspace, Kind kind, String collector)
      throws StepFailedException, IOException, InterruptedException {
    int rounds = preset == Preset.QUICK ? 1 : kind.rounds();
    List<String> arguments =
        new ArrayList<>(List.of(kind.probe().name(), "" + rounds, workspace.output().toString()));
    if (!collector.isEmpty()) {
      arguments.add(Runs.flag(collector));
    }
    Probe.Result result = workspace.probe(Probe.class, arguments, Probe.Result.class);
    Map<Map.Entry<String, Integer>, List<Double>> points = new LinkedHashMap<>();
    for (Sample sample : result.samples()) {
      points
          .computeIfAbsent(Map.entry(sample.series(), sample.size()), absent -> new ArrayList<>())
          .add(sample.value());
    }
    Recorder recorder = workspace.recorder();
    points.forEach(
        (at, values) ->
            recorder
                .side(at.getKey())
                .with("size", at.getValue())
                .add("cost", kind.unit(), values));
    return result;
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Weak chain: each weak pointer's value is the next one's key, and only the first key is"
            + " held. A sample is one whole major collection of a new chain, made head first or"
            + " tail first.",
        "Compact region: the heap holds one list of 32-byte links and nothing else. A sample is"
            + " the mean of as many major collections as fill 20 ms.",
        "Minor pause: each collection finds 32 KB alive in the nursery, and one new reference of"
            + " the kind that is counted. A sample is the median of 50 pauses.",
        "Blocked threads: each waits on an MVar of its own, and all are old. A sample is one pause"
            + " that starts a concurrent cycle. A round takes 15 from a new heap of each size.",
        "Deep roots and fresh array: every root or element refers to one old object, and 32 KB"
            + " are alive in the nursery. A sample is one pause, with the caches emptied before"
            + " it. An array is made anew for each.",
        "Pinned arrays: 1 in 64 arrays of 32 bytes is kept. The copying collector pins whole"
            + " blocks, and the non-moving one gives each array a cell.");
    for (Kind kind : KINDS) {
      results.steps(kind.subject()).forEach(step -> chart(digest, results, kind, step));
    }
  }

  private static void chart(Digest digest, Results results, Kind kind, String step) {
    List<Sample> samples = results.of(step, Probe.Result.class).getFirst().samples();
    List<Integer> sizes = samples.stream().map(Sample::size).distinct().sorted().toList();
    String title = step.substring("special/".length());
    Experiment.Builder chart = digest.bars(title, kind.counted(), "cost", kind.unit());
    BiFunction<String, Integer, Series> cost =
        (series, size) -> results.series(step + "/" + series, "size", size.toString());
    for (String series : samples.stream().map(Sample::series).distinct().toList()) {
      sizes.forEach(size -> chart.point(series, size.toString(), cost.apply(series, size)));
      boolean mayGrow = kind.probe() == Probe.COMPACT && !series.equals(Probe.IN_REGION);
      if (sizes.size() > 1 && !mayGrow) {
        Series smallest = cost.apply(series, sizes.getFirst());
        List<Series> growth =
            sizes.stream().skip(1).map(size -> cost.apply(series, size).over(smallest)).toList();
        digest.atMost(
            title + ", " + series + ": growth with " + kind.counted(),
            kind.bound(),
            Estimate.worst(growth),
            "the worst of the larger sizes against " + smallest.text() + " " + kind.unit());
      }
    }
    if (kind.probe() == Probe.PINNED) {
      digest.atMost(
          "Pinned arrays: peak heap of cells against blocks",
          kind.bound(),
          cost.apply(Runs.NONMOVING, sizes.getLast()),
          cost.apply(Runs.COPYING, sizes.getLast()),
          kind.unit());
    }
  }
}
