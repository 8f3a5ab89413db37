package dev.gharial.lab.suite.race;

import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The race's figures, and the ratios between its sides. */
final class RaceScores {
  static final List<String> WORKLOADS = Workloads.all().stream().map(Workload::name).toList();

  private final List<Measured<RaceResult>> results;

  /** One of Gharial's sides, and a peer that it is held against. */
  record Pair(RaceSide ours, RaceSide theirs) {
    static final Pair COPYING = new Pair(RaceSide.COPYING, RaceSide.GHC_COPYING);
    static final Pair NONMOVING = new Pair(RaceSide.NONMOVING, RaceSide.GHC_NONMOVING);
    static final Pair PAUSE_TARGET = new Pair(RaceSide.PAUSE_TARGET, RaceSide.GHC_NONMOVING);

    /** Each side against its like in GHC, then the best settings against each JVM. */
    static List<Pair> all() {
      List<Pair> pairs = new ArrayList<>(List.of(COPYING, NONMOVING, PAUSE_TARGET));
      for (RaceSide side : RaceSide.ALL) {
        if (side.kind == RaceSide.Kind.ROOMY_JVM || side.kind == RaceSide.Kind.TIGHT_JVM) {
          pairs.add(new Pair(RaceSide.BEST, side));
        }
      }
      return pairs;
    }

    @Override
    public String toString() {
      return ours + " / " + theirs;
    }
  }

  RaceScores(List<Measured<RaceResult>> results) {
    this.results = results;
  }

  List<RaceResult> runs(String workload, RaceSide side) {
    return Measured.of(results, side.stepName(workload));
  }

  /** Why the side did not finish, if that happened in any round. */
  Optional<String> problem(String workload, RaceSide side) {
    return runs(workload, side).stream()
        .map(RaceResult::problem)
        .filter(Objects::nonNull)
        .findFirst();
  }

  Optional<Spread> figure(String workload, RaceSide side, RaceMeasure measure) {
    Map<Integer, Double> samples = byRound(workload, side, measure);
    return samples.isEmpty()
        ? Optional.empty()
        : Optional.of(Spread.of(samples.values(), Double::doubleValue));
  }

  /**
   * The ratio of the medians, with the least and the greatest ratio within one round, which always
   * enclose it. Only the rounds that both sides ran count. Empty if a peer's figure is zero.
   */
  Optional<Spread> ratio(String workload, Pair pair, RaceMeasure measure) {
    Map<Integer, Double> theirs = byRound(workload, pair.theirs(), measure);
    List<Round> rounds = new ArrayList<>();
    byRound(workload, pair.ours(), measure)
        .forEach(
            (round, ours) -> {
              Double peer = theirs.get(round);
              if (peer != null) {
                rounds.add(new Round(ours, peer));
              }
            });
    if (rounds.isEmpty() || rounds.stream().anyMatch(round -> round.theirs() <= 0)) {
      return Optional.empty();
    }
    Spread within = Spread.of(rounds, round -> round.ours() / round.theirs());
    double ofMedians =
        Spread.of(rounds, Round::ours).median() / Spread.of(rounds, Round::theirs).median();
    return Optional.of(new Spread(ofMedians, within.min(), within.max(), rounds.size()));
  }

  private record Round(double ours, double theirs) {}

  /** A side that once failed to finish has no figures: its other runs would flatter it. */
  private Map<Integer, Double> byRound(String workload, RaceSide side, RaceMeasure measure) {
    Map<Integer, Double> samples = new HashMap<>();
    if (problem(workload, side).isEmpty()) {
      for (RaceResult run : runs(workload, side)) {
        Double sample = measure.of(run);
        if (sample != null) {
          samples.put(run.round(), sample);
        }
      }
    }
    return samples;
  }
}
