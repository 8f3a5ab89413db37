package dev.gharial.lab.suite.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.special.Probe;
import dev.gharial.lab.special.Sample;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study.Measured;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpecialStudyTest {
  private final List<Sample> samples = new ArrayList<>();

  private void add(String series, int size, double... values) {
    for (double value : values) {
      samples.add(new Sample(series, size, value));
    }
  }

  private List<Target> targets(String step) {
    Measured<Probe.Result> measured = new Measured<>("special/" + step, new Probe.Result(samples));
    return Summary.targetsOf(
        new SpecialStudy(Preset.STANDARD).sections(List.of(measured), Optional.empty()));
  }

  private void assertOnlyTarget(String step, double figure, Verdict verdict) {
    assertThat(targets(step))
        .extracting(Target::figure, Target::verdict)
        .containsExactly(tuple(figure, verdict));
  }

  @ParameterizedTest
  @CsvSource({"150, 15, MET", "160, 16, MISSED"})
  void weakChainIsJudgedOnTheSlowerOrderAtEachLength(double ms, double figure, Verdict verdict) {
    add("head first", 100, 9, 10, 50);
    add("tail first", 100, 5);
    add("head first", 1000, 90);
    add("tail first", 1000, ms);
    assertOnlyTarget("weak-chain/nonmoving", figure, verdict);
  }

  @ParameterizedTest
  @CsvSource({"1, 4, 2, MET", "1, 5, 2.5, MISSED", "6, 2, 3, MISSED"})
  void regionIsJudgedOnItsWorstSizeAndNotOnTheOrdinaryHeap(
      double middle, double largest, double figure, Verdict verdict) {
    add(Probe.IN_REGION, 1, 2);
    add(Probe.IN_REGION, 16, middle);
    add(Probe.IN_REGION, 256, largest);
    List.of(1, 16, 256).forEach(size -> add("ordinary heap", size, size));
    assertOnlyTarget("compact/copying", figure, verdict);
  }

  @Test
  void minorPauseHasATargetForEachKind() {
    add("stable names", 10, 20);
    add("stable names", 1000, 40);
    add("weak pointers", 10, 20);
    add("weak pointers", 1000, 50);
    assertThat(targets("minor-pause/copying"))
        .extracting(Target::name, Target::verdict)
        .containsExactly(
            tuple("Minor pause, copying: growth with stable names", Verdict.MET),
            tuple("Minor pause, copying: growth with weak pointers", Verdict.MISSED));
  }

  @ParameterizedTest
  @CsvSource({"deep-roots, Deep root stack", "fresh-array, Fresh array"})
  void eachPauseBesideALoadHasItsOwnTarget(String step, String title) {
    add("minor", 10, 20);
    add("minor", 1000, 40);
    add("snapshot", 10, 20);
    add("snapshot", 1000, 41);
    assertThat(targets(step + "/nonmoving"))
        .extracting(Target::name, Target::verdict)
        .containsExactly(
            tuple(title + ": growth of a minor pause", Verdict.MET),
            tuple(title + ": growth of a snapshot pause", Verdict.MISSED));
  }

  @ParameterizedTest
  @CsvSource({"100, 0.25, MET", "200, 0.5, MISSED"})
  void pinnedCellsAreHeldAgainstBlocks(double cells, double figure, Verdict verdict) {
    add("copying", 64, 400);
    add("nonmoving", 64, cells);
    assertOnlyTarget("pinned", figure, verdict);
  }
}
