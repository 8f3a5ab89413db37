package dev.gharial.lab.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Estimate;
import java.util.List;
import org.junit.jupiter.api.Test;

class TargetTest {
  private static List<Verdict> belowAtAndAbove(Relation relation) {
    Goal goal = new Goal("goal", relation, 3, Target.TIMES);
    return List.of(2.9999, 3.0, 3.0001).stream()
        .map(x -> goal.judge(new Estimate(x, x, x, 2), "").verdict())
        .toList();
  }

  @Test
  void figureIsJudgedUnrounded() {
    assertThat(belowAtAndAbove(Relation.AT_LEAST))
        .containsExactly(Verdict.MISSED, Verdict.MET, Verdict.MET);
    assertThat(belowAtAndAbove(Relation.AT_MOST))
        .containsExactly(Verdict.MET, Verdict.MET, Verdict.MISSED);
    assertThat(belowAtAndAbove(Relation.UNDER))
        .containsExactly(Verdict.MET, Verdict.MISSED, Verdict.MISSED);
  }

  @Test
  void figureOfNoProcessIsNotMeasuredRatherThanMet() {
    Target target = new Goal("goal", Relation.AT_LEAST, 3, Target.TIMES).judge(Estimate.NONE, "");
    assertThat(target.verdict()).isEqualTo(Verdict.NOT_MEASURED);
    assertThat(target.figure()).isNull();
  }
}
