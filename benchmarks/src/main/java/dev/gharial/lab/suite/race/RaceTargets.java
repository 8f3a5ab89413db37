package dev.gharial.lab.suite.race;

import static dev.gharial.lab.suite.race.RaceScores.WORKLOADS;

import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.race.RaceScores.Pair;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The race's targets. One that lacks any of its ratios is not measured. */
final class RaceTargets {
  private static final List<Pair> SAME_COLLECTOR = List.of(Pair.COPYING, Pair.NONMOVING);
  private static final Pair TIGHT_ZGC = new Pair(RaceSide.BEST, RaceSide.ZGC_TIGHT);
  private static final Pair ROOMY_ZGC = new Pair(RaceSide.BEST, RaceSide.ZGC_ROOMY);

  private final RaceScores scores;

  /** The ratios behind one target. */
  private final class Ratios {
    private final RaceMeasure measure;
    private final List<Double> values = new ArrayList<>();
    private final List<String> details = new ArrayList<>();
    private final List<String> gaps = new ArrayList<>();

    Ratios(RaceMeasure measure) {
      this.measure = measure;
    }

    Ratios add(List<String> workloads, List<Pair> pairs) {
      for (Pair pair : pairs) {
        for (String workload : workloads) {
          Optional<Spread> ratio = scores.ratio(workload, pair, measure);
          if (ratio.isPresent()) {
            values.add(ratio.get().median());
            details.add(workload + " against " + pair.theirs() + " " + ratio.get().text());
          } else {
            gaps.add(
                scores
                    .problem(workload, pair.theirs())
                    .map(problem -> pair.theirs() + " " + problem)
                    .orElse("it needs " + pair + " on " + workload));
          }
        }
      }
      return this;
    }

    double geometricMean() {
      return gaps.isEmpty()
          ? Math.exp(values.stream().mapToDouble(Math::log).average().orElse(Double.NaN))
          : Double.NaN;
    }

    double worst() {
      return gaps.isEmpty()
          ? values.stream().mapToDouble(Double::doubleValue).max().orElse(Double.NaN)
          : Double.NaN;
    }

    String detail() {
      return (gaps.isEmpty() ? details : gaps)
          .stream().distinct().collect(Collectors.joining("; "));
    }

    Target meanAtMost(double bound, String name) {
      return goal(name + ", geometric mean", bound).judge(geometricMean(), detail());
    }

    Target noneAbove(double bound, String name) {
      return goal(name, bound).judge(worst(), detail());
    }
  }

  RaceTargets(RaceScores scores) {
    this.scores = scores;
  }

  /** The targets on one measure. */
  List<Target> of(RaceMeasure measure) {
    return switch (measure) {
      case WALL -> wallTargets();
      case STALL -> List.of(stallTarget("window"), stallTarget("kv"), stallTarget("cache"));
      case HEAP ->
          List.of(
              new Ratios(measure)
                  .add(WORKLOADS, List.of(Pair.NONMOVING))
                  .noneAbove(1, "Peak heap against GHC non-moving, worst"));
      case PROCESS ->
          List.of(
              new Ratios(measure)
                  .add(WORKLOADS, SAME_COLLECTOR)
                  .meanAtMost(0.9, "Whole process against GHC"));
      case CPU, RESIDENT, STARTUP, ALLOCATED -> List.of();
    };
  }

  private List<Target> wallTargets() {
    Ratios same = new Ratios(RaceMeasure.WALL).add(WORKLOADS, SAME_COLLECTOR);
    return List.of(
        same.meanAtMost(0.6, "Wall time against GHC"),
        same.noneAbove(1, "Wall time against GHC, worst"),
        new Ratios(RaceMeasure.WALL)
            .add(WORKLOADS, List.of(Pair.PAUSE_TARGET))
            .noneAbove(1, "Wall time with a pause target against GHC non-moving, worst"),
        zgcTarget());
  }

  private Target stallTarget(String workload) {
    return new Ratios(RaceMeasure.STALL)
        .add(List.of(workload), List.of(Pair.PAUSE_TARGET))
        .noneAbove(0.4, workload + ": longest stall with a pause target against GHC non-moving");
  }

  /** Where ZGC cannot finish in Gharial's memory, its time with a roomy heap stands in. */
  private Target zgcTarget() {
    Ratios judged = new Ratios(RaceMeasure.WALL);
    List<String> remarks = new ArrayList<>();
    for (String workload : WORKLOADS) {
      Optional<String> problem = scores.problem(workload, RaceSide.ZGC_TIGHT);
      judged.add(List.of(workload), List.of(problem.isPresent() ? ROOMY_ZGC : TIGHT_ZGC));
      problem.ifPresent(
          why ->
              remarks.add(
                  "On %s, %s %s, so the roomy heap's time stands in"
                      .formatted(workload, RaceSide.ZGC_TIGHT, why)));
    }
    remarks.addFirst(judged.detail());
    double roomy = new Ratios(RaceMeasure.WALL).add(WORKLOADS, List.of(ROOMY_ZGC)).geometricMean();
    if (Double.isFinite(roomy)) {
      remarks.add("Against ZGC with a roomy heap: " + Figures.number(roomy) + Target.TIMES);
    }
    return goal("Wall time against ZGC in the same memory, geometric mean", 1)
        .judge(judged.geometricMean(), String.join(". ", remarks));
  }

  private static Goal goal(String name, double bound) {
    return new Goal(name, Relation.AT_MOST, bound, Target.TIMES);
  }
}
