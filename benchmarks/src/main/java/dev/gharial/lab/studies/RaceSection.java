package dev.gharial.lab.studies;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** The race's part of the report. */
record RaceSection(Results results) {
  private static final List<Metric> METRICS =
      List.of(
          Metric.WALL,
          Metric.CPU,
          Metric.STALL,
          Metric.PEAK_HEAP,
          Metric.RESIDENT,
          Metric.STARTUP,
          Metric.PROCESS,
          Metric.ALLOCATED);
  private static final Pair COPYING = new Pair(RaceSide.COPYING, RaceSide.GHC_COPYING);
  private static final Pair NONMOVING = new Pair(RaceSide.NONMOVING, RaceSide.GHC_NONMOVING);
  private static final Pair PAUSE_TARGET = new Pair(RaceSide.PAUSE_TARGET, RaceSide.GHC_NONMOVING);

  private static final Pair NO_WAIT = new Pair(RaceSide.NO_WAIT, RaceSide.GHC_NONMOVING);

  /** One of Gharial's sides, and a peer that it is held against. */
  record Pair(RaceSide ours, RaceSide theirs) {
    Series ratio(Results results, String workload, Metric metric) {
      return ours.figure(results, workload, metric).over(theirs.figure(results, workload, metric));
    }

    List<Series> ratios(Results results, List<String> workloads, Metric metric) {
      return workloads.stream().map(workload -> ratio(results, workload, metric)).toList();
    }

    @Override
    public String toString() {
      return ours + " / " + theirs;
    }
  }

  /**
   * Each side against its like in GHC, the best settings that ran against each roomy JVM, and the
   * defaults against each JVM in their memory.
   */
  private List<Pair> pairs() {
    boolean best =
        Runs.WORKLOADS.stream()
            .anyMatch(each -> !RaceSide.BEST.figure(results, each, Metric.WALL).isEmpty());
    List<Pair> pairs = new ArrayList<>(List.of(COPYING, NONMOVING, PAUSE_TARGET, NO_WAIT));
    RaceSide.ROOMY.forEach(
        jvm -> pairs.add(new Pair(best ? RaceSide.BEST : RaceSide.NONMOVING, jvm)));
    RaceSide.TIGHT.forEach(jvm -> pairs.add(new Pair(RaceSide.NONMOVING, jvm)));
    return pairs;
  }

  void describe(Digest digest, Preset preset) {
    digest.note(
        "Every side does the same work on objects with the same fields, in a fresh process, and"
            + " must print the same checksum. A ratio is Gharial's figure over the peer's in the"
            + " same round, with its 95% interval, so below 1 Gharial is ahead.",
        ("GHC compiles with %s, and has huge pages (%s) where they made its first run faster. The JVMs get %s."
                + " A roomy heap has %s MiB; a tight one has the peak heap of gharial-nonmoving's first run.")
            .formatted(
                String.join(" ", GhcPeer.COMPILER_FLAGS),
                GhcPeer.HUGE_PAGES,
                String.join(" ", Racer.JVM_FLAGS),
                Racer.ROOMY_MEBIBYTES));
    if (preset == Preset.QUICK) {
      digest.note(
          "The quick preset races at reduced sizes, where start-up and warm-up outweigh the collectors.");
    }
    for (String workload : Runs.WORKLOADS) {
      digest.table(
          workload + ": ratios",
          pairs(),
          METRICS,
          metric -> metric.label,
          (pair, metric) -> Estimate.of(pair.ratio(results, workload, metric)).text());
      digest.table(
          workload,
          RaceSide.ALL,
          METRICS,
          Metric::heading,
          (side, metric) -> side.figure(results, workload, metric).text());
      problems(digest, results, workload, RaceSide.ALL);
    }
    digest.table("The sides", RaceSide.ALL, Runs.WORKLOADS, name -> name, this::settings);
    pairs().forEach(pair -> losses(digest, pair));
    for (Metric metric : METRICS) {
      Experiment.Builder chart =
          digest.bars("The race: " + metric.label, "side", metric.label, metric.unit);
      for (RaceSide side : RaceSide.ALL) {
        Runs.WORKLOADS.forEach(
            each -> chart.point(each, side.name(), side.figure(results, each, metric)));
      }
      chart.noiseFloor(NoiseStudy.floor(results).filter(floor -> metric == Metric.STALL));
      targets(digest, metric);
    }
  }

  static void problems(Digest digest, Results results, String workload, List<RaceSide> sides) {
    for (RaceSide side : sides) {
      side.problem(results, workload)
          .ifPresent(
              problem ->
                  digest.finding("No figures on " + workload + ": " + side + " " + problem + "."));
    }
  }

  private String settings(RaceSide side, String workload) {
    return results.of(side.step(workload), RaceResult.class).stream()
        .findFirst()
        .map(run -> run.runtime() + " " + String.join(" ", run.flags()))
        .map(text -> text.replace(String.join(" ", Racer.JVM_FLAGS), ""))
        .orElse("-");
  }

  /** Bytes allocated only show that the work is the same. */
  private void losses(Digest digest, Pair pair) {
    StringJoiner losses = new StringJoiner("; ");
    for (Metric metric : METRICS.subList(0, METRICS.indexOf(Metric.ALLOCATED))) {
      StringJoiner lost = new StringJoiner(", ", metric.label + " on ", "").setEmptyValue("");
      for (String workload : Runs.WORKLOADS) {
        Estimate ratio = Estimate.of(pair.ratio(results, workload, metric));
        if (ratio.low() > 1) {
          lost.add(workload + " " + ratio.text());
        }
      }
      if (lost.length() > 0) {
        losses.add(lost.toString());
      }
    }
    if (losses.length() > 0) {
      String theirs = pair.theirs() + pair.theirs().version(results);
      digest.finding(pair.ours() + " is clearly behind " + theirs + " in " + losses + ".");
    }
  }

  private void targets(Digest digest, Metric metric) {
    List<Series> same = new ArrayList<>(all(COPYING, metric));
    same.addAll(all(NONMOVING, metric));
    if (metric == Metric.WALL) {
      mean(digest, "Wall time against GHC", 0.45, same);
      worst(digest, "Wall time against GHC", 0.8, same);
      worst(
          digest,
          "Wall time with a pause target against GHC non-moving",
          1,
          all(PAUSE_TARGET, metric));
      Pair g1 = new Pair(RaceSide.NONMOVING, RaceSide.TIGHT.getFirst());
      mean(digest, "Wall time against G1 in the same memory", 1, all(g1, metric));
      mean(digest, "Wall time against ZGC in the same memory", 1, againstZgc());
    } else if (metric == Metric.STALL) {
      for (String workload : List.of("window", "kv", "cache")) {
        digest.atMost(
            workload + ": longest stall with a pause target against GHC non-moving",
            0.4,
            RaceSide.PAUSE_TARGET.figure(results, workload, metric),
            RaceSide.GHC_NONMOVING.figure(results, workload, metric),
            metric.unit);
      }
    } else if (metric == Metric.PEAK_HEAP) {
      worst(digest, "Peak heap against GHC non-moving", 1, all(NONMOVING, metric));
    } else if (metric == Metric.PROCESS) {
      mean(digest, "Whole process against GHC", 0.9, same);
      worst(digest, "Whole process with no wait against GHC non-moving", 1, all(NO_WAIT, metric));
    }
  }

  private List<Series> all(Pair pair, Metric metric) {
    return pair.ratios(results, Runs.WORKLOADS, metric);
  }

  /** Where ZGC cannot finish in Gharial's memory, its time with a roomy heap stands in. */
  private List<Series> againstZgc() {
    List<Series> ratios = new ArrayList<>();
    for (String workload : Runs.WORKLOADS) {
      boolean finished = RaceSide.TIGHT.get(1).problem(results, workload).isEmpty();
      RaceSide zgc = (finished ? RaceSide.TIGHT : RaceSide.ROOMY).get(1);
      ratios.add(new Pair(RaceSide.NONMOVING, zgc).ratio(results, workload, Metric.WALL));
    }
    return ratios;
  }

  private static void mean(Digest digest, String name, double bound, List<Series> ratios) {
    Estimate mean = Estimate.of(Series.geometricMean(ratios));
    digest.atMost(name + ", geometric mean", bound, mean, detail(ratios));
  }

  private static void worst(Digest digest, String name, double bound, List<Series> ratios) {
    digest.atMost(name + ", worst", bound, Estimate.worst(ratios), detail(ratios));
  }

  private static String detail(List<Series> ratios) {
    return ratios.stream().anyMatch(Series::isEmpty)
        ? "it needs both sides on all four workloads, as gharial peers runs them"
        : ratios.stream()
            .map(each -> Estimate.of(each).text())
            .collect(Collectors.joining(", ", "of ", ""));
  }
}
