package dev.gharial.lab.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.suite.parts.BitmapQuestion;
import dev.gharial.lab.suite.parts.JmhStudy;
import dev.gharial.lab.suite.parts.MarkStudy;
import dev.gharial.lab.suite.runs.Baseline;
import dev.gharial.lab.suite.runs.WorkloadStudy;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PlanTest {
  private static Plan plan(Preset preset, String regex) {
    List<JmhStudy.Benchmark> benchmarks =
        List.of(
            new JmhStudy.Benchmark("lab.MarkBenchmark.mark", 3),
            new JmhStudy.Benchmark("lab.WorkloadBenchmark.run", 8));
    return new Plan(
        preset,
        regex,
        List.of(
            new WorkloadStudy(preset), new MarkStudy(preset), new JmhStudy(preset, benchmarks)));
  }

  private static List<String> names(Plan plan) {
    return plan.steps().stream().map(Step::name).toList();
  }

  @Test
  void sidesAreInterleavedAndTakeTurnsToGoFirst() {
    String copying = "run/kv/copying/A4m";
    String nonmoving = "run/kv/nonmoving/A4m";
    assertThat(names(plan(Preset.STANDARD, "kv/(copying|nonmoving)/A4m")))
        .filteredOn(name -> name.startsWith("run/"))
        .containsExactly(
            copying, nonmoving, nonmoving, copying, copying, nonmoving, nonmoving, copying, copying,
            nonmoving);
  }

  @Test
  void standardCoversEveryCollectorNurseryAndBitmap() {
    assertThat(names(plan(Preset.STANDARD, "^run/cache/")).stream().distinct())
        .containsExactly(
            "noise",
            "run/cache/copying/A1m",
            "run/cache/nonmoving/A1m",
            "run/cache/copying/A4m",
            "run/cache/nonmoving/A4m",
            "run/cache/nonmoving-atomic/A4m",
            "run/cache/copying/A32m",
            "run/cache/nonmoving/A32m");
  }

  @Test
  void noiseFloorComesOnlyWithStepsThatReportPauses() {
    assertThat(names(plan(Preset.QUICK, "window/copying")))
        .containsExactly("noise", "run/window/copying/A4m");
    assertThat(names(plan(Preset.QUICK, "MarkBenchmark")))
        .containsExactly("jmh/MarkBenchmark.mark");
    assertThat(names(plan(Preset.QUICK, "noise"))).containsExactly("noise");
  }

  @Test
  void exactNameSelectsThatStepAlone() {
    assertThat(names(plan(Preset.QUICK, "mark"))).containsExactly("mark");
  }

  @Test
  void longStudiesRunOnlyOnRequestAndThePlanSaysSo() {
    String step = "eventlog/kv/on";
    assertThat(names(Plan.of(Preset.STANDARD, ""))).doesNotContain(step);
    assertThat(Plan.of(Preset.STANDARD, "").omissions())
        .anyMatch(note -> note.contains("^eventlog/"));
    assertThat(names(Plan.of(Preset.STANDARD, "."))).contains(step);
    assertThat(names(Plan.of(Preset.FULL, ""))).contains(step);
  }

  @Test
  void buildsTakeTurnsToGoFirstAndOnlyWhenABaselineIsGiven() {
    Plan plan = Plan.of(Preset.STANDARD, "^compare/kv", new Baseline(Path.of("no-such.jar")));
    assertThat(names(plan))
        .map(name -> name.replace("compare/kv/", ""))
        .startsWith("baseline", "current", "current", "baseline");
    assertThat(plan.command()).contains("--baseline JAR");
    assertThat(names(Plan.of(Preset.STANDARD, ""))).noneMatch(name -> name.startsWith("compare/"));
  }

  @Test
  void bitmapsPlanCoversMarkingSweepingAllocatingAndAWorkload() {
    assertThat(names(Plan.forBitmaps(BitmapQuestion.USUAL)))
        .contains(
            "noise",
            "bitmaps/mark",
            "bitmaps/run/byte",
            "bitmaps/run/atomic",
            "jmh/SweepBenchmark.cell",
            "jmh/AllocateBenchmark.segment")
        .doesNotContain("jmh/MarkBenchmark.mark");
  }

  @Test
  void boundsRunOnRequestInFiveAlternatingRoundsBesideTheNoiseFloor() {
    assertThat(names(Plan.of(Preset.STANDARD, ""))).noneMatch(name -> name.startsWith("bounds/"));
    assertThat(names(Plan.of(Preset.STANDARD, "^bounds/(pause|scale)/kv")))
        .map(name -> name.replaceAll("bounds/|/kv", ""))
        .hasSize(13)
        .startsWith("noise", "noise", "noise", "pause", "scale", "scale", "pause");
  }

  @Test
  void raceRunsOnRequestInRoundsOfAlternatingDirection() {
    assertThat(names(Plan.of(Preset.STANDARD, ""))).noneMatch(name -> name.startsWith("peers/"));
    List<String> turns =
        names(Plan.forPeers(Preset.STANDARD, 2)).stream()
            .filter(name -> name.startsWith("peers/kv/"))
            .toList();
    assertThat(turns)
        .hasSize(2 * Set.copyOf(turns).size())
        .startsWith("peers/kv/gharial-best")
        .isEqualTo(turns.reversed());
  }

  @Test
  void quickSaysWhatItLeavesOut() {
    Plan quick = plan(Preset.QUICK, "");
    assertThat(names(quick)).noneMatch(name -> name.matches(".*(A1m|A32m|atomic|Workload).*"));
    assertThat(String.join(" ", quick.omissions()))
        .contains("-A1m", "-A32m", "--bitmap=atomic", "WorkloadBenchmark");
    assertThat(plan(Preset.STANDARD, "").omissions()).isEmpty();
  }

  @Test
  void presetsKeepToTheirBudgets() {
    assertThat(Plan.estimate(Plan.of(Preset.QUICK, "").steps())).isLessThan(Duration.ofMinutes(3));
    assertThat(Plan.estimate(Plan.of(Preset.STANDARD, "").steps()))
        .isLessThan(Duration.ofMinutes(11).plusSeconds(15));
  }

  @Test
  void malformedOrUnmatchedExpressionIsRefusedInOneLine() {
    assertThatThrownBy(() -> plan(Preset.QUICK, "kv("))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("'kv(' is not a regular expression: Unclosed group");
    assertThatThrownBy(() -> plan(Preset.QUICK, "A32m"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("no step of the quick preset matches 'A32m'");
  }

  @Test
  void commandQuotesTheExpressionForTheShell() {
    assertThat(plan(Preset.FULL, "kv|it's $x").command())
        .isEqualTo("scripts/gharial bench --preset full 'kv|it'\\''s $x'");
  }
}
