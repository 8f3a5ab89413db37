package dev.gharial.lab.suite.bounds;

import static dev.gharial.lab.report.Target.Verdict.MET;
import static dev.gharial.lab.report.Target.Verdict.MISSED;
import static dev.gharial.lab.report.Target.Verdict.NOT_MEASURED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.cli.Main;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.MemorySample;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.bounds.LimitStudy.Attempt;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.RunResults;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.suite.study.Workspace;
import dev.gharial.lab.workloads.Workload;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BoundsStudiesTest {
  private final PauseBoundStudy pauses =
      new PauseBoundStudy(Preset.STANDARD, Workload::defaultSize);
  private final FragmentStudy fragment = new FragmentStudy(Preset.STANDARD, workload -> 1000);
  private final LimitStudy limit = new LimitStudy(Preset.STANDARD, Workload::defaultSize);

  @TempDir Path folder;

  private Workspace workspace() {
    return new Workspace(Main.class.getName(), folder, folder, Duration.ofMinutes(1));
  }

  private static RunResult result(double p99Ms, long peakHeapMb, MemorySample... memory) {
    return RunResults.with(
        Map.of(
            "wallMs",
            1000,
            "maxPauseMs",
            9,
            "p99PauseMs",
            p99Ms,
            "peakHeapBytes",
            peakHeapMb * 1_000_000,
            "p99StopTheWorldMs",
            1.75,
            "memory",
            List.of(memory)));
  }

  private static Measured<RunResult> run(String step, double p99Ms, long peakHeapMb) {
    return new Measured<>("bounds/" + step, result(p99Ms, peakHeapMb));
  }

  private static <R> List<Target> targets(Study<R> study, List<Measured<R>> results, String name) {
    return Summary.targetsOf(study.sections(results, Optional.of(Spread.of(0.25)))).stream()
        .filter(target -> target.name().contains(name))
        .toList();
  }

  @Test
  void medianP99MayBeOneAndAHalfMilliseconds() {
    List<Measured<RunResult>> results =
        List.of(
            run("pause/window", 1.5, 1),
            run("pause/window", 7, 1),
            run("pause/window", 1, 1),
            run("pause/kv", 1.51, 1));
    List<Target> targets = targets(pauses, results, "p99 pause with");
    assertThat(targets)
        .extracting(Target::verdict)
        .containsExactly(NOT_MEASURED, MET, MISSED, NOT_MEASURED);
    assertThat(targets.get(1).detail()).contains("stop-the-world p99 1.75", "noise floor 0.25 ms");
  }

  @Test
  void tenTimesTheSizeIsHeldAgainstTheDefaultSize() {
    List<Measured<RunResult>> results =
        List.of(
            run("pause/window", 1, 100),
            run("scale/window", 1.5, 1101),
            run("pause/kv", 1, 100),
            run("scale/kv", 1.6, 1100),
            run("scale/cache", 1, 1));
    assertThat(targets(pauses, results, "p99 pause at ten"))
        .extracting(Target::verdict)
        .containsExactly(MET, MISSED, NOT_MEASURED);
    assertThat(targets(pauses, results, "peak heap at ten"))
        .extracting(Target::verdict)
        .containsExactly(MISSED, MET, NOT_MEASURED);
  }

  @Test
  void windowMayHoldTwoAndAHalfTimesItsLiveData() {
    List<Measured<RunResult>> results =
        List.of(
            run("pacing/window/rates", 1, 524),
            run("pause/window", 1, 525),
            run("pacing/window/growth", 1, 900));
    assertThat(targets(pauses, results, "live data"))
        .extracting(Target::verdict)
        .containsExactly(MET, MISSED);
  }

  private List<Target.Verdict> afterFragment(long heap, Long resident) {
    RunResult result =
        result(
            1, 1, new MemorySample(0, 1150, 9, 2000L), new MemorySample(50, heap, 100, resident));
    return targets(fragment, List.of(new Measured<>("bounds/fragment/on", result)), "fragment")
        .stream()
        .map(Target::verdict)
        .toList();
  }

  @Test
  void fragmentMustEndDenseAndHaveGivenItsMemoryBack() {
    assertThat(afterFragment(150, 1200L)).containsExactly(MET, MET);
    assertThat(afterFragment(150, 1201L)).containsExactly(MET, MISSED);
    assertThat(afterFragment(151, 1000L)).containsExactly(MISSED, MET);
    assertThat(afterFragment(1150, 1000L)).containsExactly(MISSED, MISSED);
    assertThat(afterFragment(150, null)).containsExactly(MET, NOT_MEASURED);
  }

  @Test
  void realRunOfFragmentIsPlottedOverTime() throws Exception {
    Step<RunResult> off = fragment.steps().get(1);
    RunResult result = off.action().run(workspace());
    assertThat(result.flags()).contains("--compaction=off");
    Experiment chart =
        fragment
            .sections(List.of(new Measured<>(off.name(), result)), Optional.empty())
            .getFirst()
            .experiments()
            .getFirst();
    assertThat(chart.series()).extracting(Experiment.Line::name).startsWith("heap", "live");
    assertThat(chart.series()).allMatch(series -> series.points().size() > 1);
  }

  @Test
  void everyRunMustFinishWithinTheLimit() {
    Attempt fits = new Attempt(1, 10_000_000, result(1, 10));
    List<Measured<Attempt>> results =
        List.of(
            new Measured<>("bounds/limit/binary-trees", fits),
            new Measured<>("bounds/limit/window", fits),
            new Measured<>("bounds/limit/window", new Attempt(1, 10_000_000, null)),
            new Measured<>("bounds/limit/kv", new Attempt(1, 10_000_000, result(1, 11))),
            new Measured<>("bounds/limit/cache", new Attempt(1, 10_000_000, null)));
    assertThat(targets(limit, results, "-M"))
        .extracting(Target::verdict)
        .containsExactly(MET, MISSED, MISSED, MISSED);
  }

  @Test
  void exhaustionIsAResultAndAnyOtherFailureIsNot() throws Exception {
    assertThat(LimitStudy.attempt(workspace(), "window", 200_000, 8 << 20))
        .isEqualTo(new Attempt(8 << 20, 16 << 20, null));
    assertThatThrownBy(() -> LimitStudy.attempt(workspace(), "window", 0, 8 << 20))
        .isInstanceOf(StepFailedException.class)
        .hasMessageContaining("exit status 2");
  }
}
