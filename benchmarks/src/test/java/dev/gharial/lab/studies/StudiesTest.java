package dev.gharial.lab.studies;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the studies make of figures that are made up here. */
class StudiesTest {
  private static final Preset PRESET = Preset.STANDARD;
  private final Results results = new Results();

  /** Gives each value to the next round of the step, as every figure of a run. */
  private void ran(String step, double... values) {
    for (int round = 1; round <= values.length; round++) {
      ObjectNode run = JsonNodeFactory.instance.objectNode();
      for (String field :
          List.of("wallMs", "maxStallMs", "p99PauseMs", "peakHeapBytes", "processMs")) {
        run.put(field, values[round - 1]);
      }
      Recorder recorder = new Recorder(step, "", round);
      Metric.recordAll(run, recorder);
      results.add(
          new Results.Run(step, round, run.set("flags", run.arrayNode())), recorder.taken());
    }
  }

  private Target target(Study study, String name) {
    return Summary.targetsOf(study.sections(results)).stream()
        .filter(each -> each.name().startsWith(name))
        .findFirst()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"101, 202, 303, MET", "110, 221, 329, MISSED", "90, 220, 300, NOT_RESOLVED"})
  void verdictComesFromThePairedInterval(
      double first, double second, double third, Target.Verdict verdict) {
    ran("eventlog/kv/off", 100, 200, 300);
    ran("eventlog/kv/on", first, second, third);
    assertThat(target(new RunStudies(PRESET).eventLog(), "kv").verdict()).isEqualTo(verdict);
  }

  @Test
  void singleRunMeetsNoTargetHoweverGoodItIs() {
    ran("bounds/pause/kv", 0.1);
    assertThat(target(new PauseBoundStudy(PRESET).study(), "kv: p99 pause with").verdict())
        .isEqualTo(Target.Verdict.NOT_RESOLVED);
    assertThat(target(new PauseBoundStudy(PRESET).study(), "cache: p99 pause with").verdict())
        .isEqualTo(Target.Verdict.NOT_MEASURED);
  }

  @Test
  void raceStatesItsLossesAndPicturesEachCollector() {
    for (String workload : Runs.WORKLOADS) {
      ran(RaceSide.NONMOVING.step(workload), 200, 400);
      ran(RaceSide.ROOMY.getFirst().step(workload), 100, 200);
    }
    Study race = new RaceStudy(PRESET, 2).study();
    assertThat(race.sections(results).getFirst().findings())
        .singleElement()
        .asString()
        .startsWith(
            "gharial-nonmoving is clearly behind g1-roomy in wall time on binary-trees 2x (2-2)");
    Answer answer = race.answer(results).orElseThrow();
    assertThat(answer.sentence()).contains("2x (2-2)", "g1");
    assertThat(answer.chart().series())
        .map(line -> line.name() + " " + Math.round(line.points().getFirst().y().median()))
        .containsExactly("gharial-nonmoving 1", "g1 2");
  }

  @Test
  void peerThatOnceFailedToFinishHasNoFigures() {
    RaceSide zgc = RaceSide.TIGHT.get(1);
    ran(zgc.step("kv"), 100);
    results.add(
        new Results.Run(
            zgc.step("kv"), 2, JsonNodeFactory.instance.objectNode().put("problem", "ran out")),
        List.of());
    assertThat(zgc.figure(results, "kv", Metric.WALL).isEmpty()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "1.1, 1.3, 0.9, 1.1, Use bytes",
    "1.1, 1.3, 0.8, 0.9, Use atomic bits",
    "0.98, 1.03, 0.97, 1.04, 'Use atomic bits, which cost under 5%'",
    "0.9, 1.3, 0.9, 1.1, 'Not resolved, so keep the default of bytes'"
  })
  void bitmapIsRecommendedOnlyAsFarAsTheIntervalsGo(
      double markLow, double markHigh, double runLow, double runHigh, String advice) {
    Estimate marking = new Estimate(Math.sqrt(markLow * markHigh), markLow, markHigh, 4);
    assertThat(
            BitmapStudy.recommend(
                marking, new Estimate(Math.sqrt(runLow * runHigh), runLow, runHigh, 4)))
        .isEqualTo(advice);
  }

  @Test
  void heapExhaustedUnderALimitIsAMissAndNoFailure(@TempDir Path folder) throws Exception {
    try (Harness harness = new Harness(folder, new PrintWriter(new StringWriter()))) {
      Step.Action attempt = space -> LimitStudy.attempt(space, "window", 200_000, 1 << 24);
      harness.runToSucceed(List.of(new Step("bounds/limit/window", "", 5, attempt)));
      assertThat(Summary.targetsOf(new LimitStudy(PRESET).study().sections(harness.results())))
          .extracting(Target::verdict)
          .containsExactly(Target.Verdict.MISSED);
    }
  }

  @Test
  void denseClassesWasteLessThanPowersOfTwo() {
    int sizeClass = SizeClasses.DENSE.classOf(40);
    assertThat(LayoutStudy.wastePercent(SizeClasses.DENSE, sizeClass).max()).isLessThan(2);
    assertThat(LayoutStudy.wastePercent(SizeClasses.POWERS_OF_TWO, sizeClass).min())
        .isGreaterThan(37);
  }
}
