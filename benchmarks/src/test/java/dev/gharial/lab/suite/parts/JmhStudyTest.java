package dev.gharial.lab.suite.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study.Measured;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class JmhStudyTest {
  private static JmhScore score(String benchmark, double bytes) {
    return new JmhScore(benchmark, "run", "ns/op", Spread.of(5), Spread.of(bytes));
  }

  private static List<Target> targets(JmhScore... scores) {
    return Summary.targetsOf(
        new JmhStudy(Preset.STANDARD, List.of())
            .sections(List.of(new Measured<>("jmh", List.of(scores))), Optional.empty()));
  }

  @Test
  void scoreIsTheMedianOverAllForksAndIterations() throws Exception {
    String json =
        """
        {"benchmark": "a.b.SweepBenchmark.sweep", "params": {"bitmap": "byte", "sweep": "word"},
         "primaryMetric": {"score": 22, "scoreUnit": "ns/op", "rawData": [[1, 2, 100], [3, 4]]},
         "secondaryMetrics": {"gc.alloc.rate.norm": {"rawData": [[0.5]]}}}
        """;
    assertThat(JmhScore.of(new ObjectMapper().readTree(json)))
        .isEqualTo(
            new JmhScore(
                "SweepBenchmark",
                "sweep bitmap=byte sweep=word",
                "ns/op",
                new Spread(3, 1, 100, 5),
                Spread.of(0.5)));
  }

  @Test
  void missingAllocationFigureFailsTheStepRatherThanMeetingTheTarget() throws Exception {
    JsonNode result =
        new ObjectMapper()
            .readTree("{\"benchmark\": \"a.B.c\", \"primaryMetric\": {\"rawData\": [[1]]}}");
    assertThatThrownBy(() -> JmhScore.of(result))
        .isInstanceOf(StepFailedException.class)
        .hasMessageContaining("gc.alloc.rate.norm");
  }

  @Test
  void workloadsMayAllocateOnTheJavaHeap() {
    assertThat(targets(score("MarkBenchmark", 0.001), score("WorkloadBenchmark", 9000)))
        .extracting(Target::figure, Target::verdict)
        .containsExactly(tuple(0.001, Verdict.MET));
    assertThat(targets(score("WorkloadBenchmark", 9000))).isEmpty();
  }

  @Test
  void oneAllocatingKernelMissesTheTargetByName() {
    Target target = targets(score("MarkBenchmark", 0), score("SweepBenchmark", 16)).getFirst();
    assertThat(target.verdict()).isEqualTo(Verdict.MISSED);
    assertThat(target.detail()).contains("SweepBenchmark.run");
  }
}
