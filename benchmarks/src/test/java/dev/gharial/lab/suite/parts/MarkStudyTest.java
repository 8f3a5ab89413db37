package dev.gharial.lab.suite.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.mark.MarkResult;
import dev.gharial.lab.mark.MarkResult.Variant;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study.Measured;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class MarkStudyTest {
  private static Variant variant(String loop, String enqueue, String bitmap, double ns) {
    boolean isDefault = loop.equals("fifo") && enqueue.equals("edge") && bitmap.equals("byte");
    return new Variant(loop, enqueue, 0, bitmap, 1, ns, ns - 1, ns + 1, isDefault);
  }

  private static Section section(Variant... variants) {
    MarkResult table =
        new MarkResult(
            1, "tree", 8, 3, "prefetcht0", List.of(variants), "no C compiler", List.of());
    return new MarkStudy(Preset.STANDARD)
        .sections(List.of(new Measured<>("mark", table)), Optional.empty())
        .getFirst();
  }

  @Test
  void defaultIsJudgedAgainstTheFasterPlainLoopOfItsBitmapAndTheBestCLoop() {
    Section section =
        section(
            variant("plain", "edge", "byte", 120),
            variant("plain", "node", "byte", 100),
            variant("plain", "node", "atomic", 90),
            variant("fifo", "edge", "byte", 25),
            variant("fifo", "node", "byte", 10),
            variant("batch", "edge", "byte", 40),
            variant("batch", "edge", "atomic", 45),
            variant("c-fifo", "edge", "byte", 20),
            variant("c-fifo", "node", "byte", 30));
    assertThat(Summary.targetsOf(List.of(section)))
        .extracting(Target::figure, Target::verdict)
        .containsExactly(
            tuple(4.0, Verdict.MET),
            tuple(1.25, Verdict.MET),
            tuple(2.5, Verdict.MET),
            tuple(null, Verdict.NOT_MEASURED),
            tuple(null, Verdict.NOT_MEASURED));
    assertThat(section.notes()).contains("Prefetch: prefetcht0");
  }

  @Test
  void slowLoopsMissTheirTargets() {
    Section section =
        section(
            variant("plain", "node", "byte", 100),
            variant("fifo", "edge", "byte", 40),
            variant("batch", "edge", "byte", 80),
            variant("c-fifo", "edge", "byte", 20));
    assertThat(Summary.targetsOf(List.of(section)))
        .extracting(Target::figure, Target::verdict)
        .startsWith(
            tuple(2.5, Verdict.MISSED), tuple(2.0, Verdict.MISSED), tuple(1.25, Verdict.MISSED));
  }

  @Test
  void twoThreadsAreJudgedAgainstOneOfTheSameLoopAndBitmapAndInNoOtherTarget() {
    Section section =
        section(
            variant("plain", "edge", "byte", 96),
            variant("fifo", "edge", "byte", 32),
            variant("fifo", "node", "byte", 10),
            variant("fifo", "edge", "atomic", 45),
            new Variant("fifo", "edge", 0, "byte", 2, 20, 19, 21, true),
            new Variant("fifo", "edge", 0, "atomic", 2, 30, 29, 31, false));
    assertThat(Summary.targetsOf(List.of(section)))
        .extracting(Target::figure, Target::verdict)
        .startsWith(tuple(3.0, Verdict.MET))
        .endsWith(tuple(1.6, Verdict.MET), tuple(1.5, Verdict.MISSED));
  }

  @Test
  void missingCLoopIsNotMeasuredAndSaysWhy() {
    Target target = Summary.targetsOf(List.of(section(variant("fifo", "edge", "byte", 25)))).get(1);
    assertThat(target.verdict()).isEqualTo(Verdict.NOT_MEASURED);
    assertThat(target.detail()).contains("no C compiler");
  }
}
