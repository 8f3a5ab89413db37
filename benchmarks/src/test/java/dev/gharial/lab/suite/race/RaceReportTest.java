package dev.gharial.lab.suite.race;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.race.RaceResult.Report;
import dev.gharial.lab.suite.race.RaceScores.Pair;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study.Measured;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RaceReportTest {
  private final List<Measured<RaceResult>> results = new ArrayList<>();

  /** Replaces a side's rounds by ones in which every measure has the given figure. */
  private void ran(String workload, RaceSide side, double... figures) {
    results.removeIf(result -> result.step().equals(side.stepName(workload)));
    for (int i = 0; i < figures.length; i++) {
      double x = figures[i];
      Report report = new Report("1", x, x, x, x, (long) x, (long) x, (long) x);
      RaceResult result = new RaceResult(i + 1, 10, "runtime 1", side.flags, x, report, null);
      results.add(new Measured<>(side.stepName(workload), result));
    }
  }

  private void gaveUp(String workload, RaceSide side, int round, String problem) {
    RaceResult result = new RaceResult(round, 10, "runtime 1", side.flags, 0, null, problem);
    results.add(new Measured<>(side.stepName(workload), result));
  }

  private void gharialTakesAQuarterEverywhere() {
    for (String workload : RaceScores.WORKLOADS) {
      RaceSide.ALL.forEach(
          side -> ran(workload, side, side.kind == RaceSide.Kind.GHARIAL ? 100 : 400));
    }
  }

  private List<Section> sections() {
    return new RaceStudy(Preset.STANDARD, 5).sections(results, Optional.empty());
  }

  private Target target(String start) {
    return Summary.targetsOf(sections()).stream()
        .filter(target -> target.name().startsWith(start))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void everySideHasATurnInEachRound() {
    assertThat(new RaceStudy(Preset.STANDARD, 2).steps())
        .filteredOn(step -> step.name().startsWith("peers/kv/"))
        .hasSize(2 * RaceSide.ALL.size());
  }

  @Test
  void ratioIsOfMediansAndItsIntervalOfRounds() {
    ran("kv", RaceSide.COPYING, 10, 30, 80);
    ran("kv", RaceSide.GHC_COPYING, 100, 20, 40);
    assertThat(new RaceScores(results).ratio("kv", Pair.COPYING, RaceMeasure.WALL))
        .contains(new Spread(0.75, 0.1, 2, 3));
  }

  @Test
  void oneLossMissesTheWorstCaseButNotTheMeanAndIsNamed() {
    gharialTakesAQuarterEverywhere();
    assertThat(Summary.targetsOf(sections()))
        .hasSize(9)
        .allMatch(target -> target.verdict() == Verdict.MET);

    ran("cache", RaceSide.COPYING, 800);
    assertThat(target("Wall time against GHC, geometric").figure())
        .isCloseTo(0.25 * Math.pow(8, 1 / 8.0), within(1e-9));
    assertThat(target("Wall time against GHC, worst").verdict()).isEqualTo(Verdict.MISSED);
    assertThat(sections().getFirst().findings().getFirst())
        .contains("Against ghc-copying", "Gharial loses on wall time (cache, 2x)");
  }

  @Test
  void zgcThatCannotFinishIsNeitherAWinNorDropped() {
    gharialTakesAQuarterEverywhere();
    ran("window", RaceSide.ZGC_ROOMY, 25);
    gaveUp("window", RaceSide.ZGC_TIGHT, 2, "ran out of memory");
    Target target = target("Wall time against ZGC");
    assertThat(target.figure()).isCloseTo(0.5, within(1e-9));
    assertThat(target.detail())
        .contains("On window, zgc-tight ran out of memory", "roomy heap: 0.5x");
    assertThat(sections().getFirst().findings())
        .contains("No figures on window: zgc-tight ran out of memory.");
  }

  @Test
  void targetThatLacksOneRatioIsNotMeasured() {
    gharialTakesAQuarterEverywhere();
    ran("kv", RaceSide.GHC_NONMOVING);
    assertThat(target("Peak heap").verdict()).isEqualTo(Verdict.NOT_MEASURED);
    assertThat(target("Peak heap").detail()).contains("ghc-nonmoving on kv");
    assertThat(target("window: longest stall").verdict()).isEqualTo(Verdict.MET);
  }
}
