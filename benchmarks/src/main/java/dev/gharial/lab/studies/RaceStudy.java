package dev.gharial.lab.studies;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Gharial against GHC and HotSpot's collectors, on the four workloads. */
public record RaceStudy(Preset preset, int rounds) {
  private static final String QUESTION = "Pause against throughput";

  /** Both have operations, so that a stall is timed in the same way on every runtime. */
  static final List<String> PICTURED = List.of("window", "kv");

  /** Those that the answer holds the default collector against. */
  static final List<RaceSide> PEERS =
      List.of(RaceSide.GHC_NONMOVING, RaceSide.ROOMY.get(0), RaceSide.ROOMY.get(1));

  public static int usualRounds(Preset preset) {
    return preset.choose(1, 5, 7);
  }

  public String command() {
    return "scripts/gharial peers --preset " + preset + " --rounds " + rounds;
  }

  public Study study() {
    List<Step> once =
        Racer.all(preset).stream()
            .flatMap(racer -> RaceSide.ALL.stream().map(racer::step))
            .toList();
    return new Study(rounds, once)
        .usual(RaceStudy::isUsual)
        .withNoiseFloor()
        .section(
            "The race",
            command(),
            (digest, results) -> new RaceSection(results).describe(digest, preset))
        .answering(this::answer);
  }

  private static boolean isUsual(Step step) {
    return step.round() <= 3
        && PICTURED.stream()
            .flatMap(workload -> RaceSide.COLLECTORS.stream().map(side -> side.step(workload)))
            .anyMatch(step.name()::equals);
  }

  /** Each workload's speed is against Gharial's default collector, so that all share one axis. */
  private Answer answer(Results results) {
    Experiment.Builder chart =
        Experiment.scatter(
            QUESTION, "longest stall (ms)", "throughput against gharial-nonmoving", "x");
    List<String> subjects = new ArrayList<>();
    PICTURED.forEach(workload -> subjects.add("peers/" + workload));
    subjects.add(RunStudies.REPLAY + Graphs.GHC);
    for (RaceSide side : RaceSide.COLLECTORS) {
      for (String subject : subjects) {
        String name = subject.substring(subject.indexOf('/') + 1);
        Estimate stall = Estimate.of(results.series(subject + "/" + side, Metric.STALL));
        Estimate speed =
            Estimate.ratio(
                results.series(subject + "/" + RaceSide.NONMOVING, Metric.WALL),
                results.series(subject + "/" + side, Metric.WALL));
        if (stall.isMeasured() && speed.isMeasured() && side.problem(results, name).isEmpty()) {
          chart.point(
              side.label(results), name.equals(Graphs.GHC) ? "ghc heap" : name, stall, speed);
        }
      }
    }
    Experiment drawn = chart.logX().logY().build(command());
    return new Answer(QUESTION, sentence(results), drawn.series().isEmpty() ? null : drawn);
  }

  private static String sentence(Results results) {
    StringJoiner clauses = new StringJoiner("; ");
    for (RaceSide peer : PEERS) {
      RaceSection.Pair pair = new RaceSection.Pair(RaceSide.NONMOVING, peer);
      Estimate time =
          Estimate.of(Series.geometricMean(pair.ratios(results, PICTURED, Metric.WALL)));
      Estimate stall =
          Estimate.of(Series.geometricMean(pair.ratios(results, PICTURED, Metric.STALL)));
      if (time.isMeasured()) {
        clauses.add(
            "%s the time of %s with %s its longest stall"
                .formatted(time.text(), peer.label(results), stall.text()));
      }
    }
    return clauses.length() == 0
        ? "Not measured: it needs gharial-nonmoving and a peer on window and kv."
        : "On window and kv, gharial-nonmoving takes " + clauses + ".";
  }
}
