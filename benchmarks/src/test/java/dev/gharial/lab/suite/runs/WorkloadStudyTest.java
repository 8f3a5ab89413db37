package dev.gharial.lab.suite.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.RunResults;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.suite.study.WorkloadRuns;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class WorkloadStudyTest {
  private static final String CHECKSUM = "6026319861014525380";
  private final List<Measured<RunResult>> results = new ArrayList<>();

  private static RunResult run(int size, String checksum, Double stallMs, double gigabytes) {
    Map<String, Object> fields =
        new HashMap<>(Map.of("size", size, "checksum", checksum, "wallMs", 900, "maxPauseMs", 9));
    fields.put("maxStallMs", stallMs);
    fields.put("allocatedBytes", (long) (gigabytes * 1e9));
    return RunResults.with(fields);
  }

  private void add(String step, double gigabytes, Double... stallsMs) {
    for (Double stall : stallsMs) {
      results.add(new Measured<>("run/" + step, run(1000, CHECKSUM, stall, gigabytes)));
    }
  }

  private Section section() {
    return new WorkloadStudy(Preset.STANDARD)
        .sections(results, Optional.of(Spread.of(3, 4, 7)))
        .getLast();
  }

  private List<Target> targets(String word) {
    return Summary.targetsOf(List.of(section())).stream()
        .filter(target -> target.name().contains(word))
        .toList();
  }

  @Test
  void stallTargetsCompareMediansAtTheMainNurserySize() {
    add("window/copying/A4m", 1, 100.0);
    add("window/nonmoving/A4m", 1, 26.0);
    add("kv/copying/A4m", 2, 90.0, 100.0, 400.0);
    add("kv/nonmoving/A1m", 2, 1.0);
    add("kv/nonmoving/A4m", 2, 10.0, 25.0, 90.0);
    add("kv/nonmoving-atomic/A4m", 2, 1.0);
    add("cache/copying/A4m", 1, 100.0);
    assertThat(targets("stall"))
        .extracting(target -> target.name().split(":")[0], Target::figure, Target::verdict)
        .containsExactlyInAnyOrder(
            tuple("window", 0.26, Verdict.MISSED), tuple("kv", 0.25, Verdict.MET));
  }

  @Test
  void stallTargetNeedsBothCollectors() {
    add("kv/nonmoving/A4m", 2, 1.0);
    assertThat(targets("stall")).extracting(Target::verdict).containsExactly(Verdict.NOT_MEASURED);
  }

  @Test
  void allocationMayMissOnEitherSideOfGhc() {
    add("binary-trees/copying/A4m", 7.37 * 0.69, (Double) null);
    add("window/copying/A4m", 1.07 * 0.71, 1.0);
    add("kv/copying/A4m", 2.09 * 1.29, 1.0);
    add("cache/copying/A4m", 0.76 * 1.31, 1.0);
    assertThat(targets("allocated"))
        .extracting(target -> target.name().split(":")[0], Target::verdict)
        .containsExactlyInAnyOrder(
            tuple("binary-trees", Verdict.MISSED),
            tuple("window", Verdict.MET),
            tuple("kv", Verdict.MET),
            tuple("cache", Verdict.MISSED));
  }

  @Test
  void everyLongestPauseAndStallIsShownBesideTheNoiseFloor() {
    add("binary-trees/copying/A4m", 7, (Double) null);
    add("kv/copying/A4m", 2, 1.0);
    assertThat(section().experiments())
        .filteredOn(chart -> chart.quantity().startsWith("longest"))
        .hasSize(3)
        .allSatisfy(
            chart ->
                assertThat(chart.references())
                    .containsExactly(new Experiment.Reference("noise floor", 4)));
    assertThat(section().tables().getFirst().rows())
        .hasSize(2)
        .allMatch(row -> row.contains("4 ms"));
  }

  @Test
  void onlyTheKnownChecksumPasses() throws StepFailedException {
    WorkloadRuns.requireKnownChecksum(run(1000, CHECKSUM, 1.0, 1));
    assertThatThrownBy(() -> WorkloadRuns.requireKnownChecksum(run(1000, "42", 1.0, 1)))
        .hasMessage("wrong checksum 42, expected " + CHECKSUM);
    assertThatThrownBy(() -> WorkloadRuns.requireKnownChecksum(run(999, CHECKSUM, 1.0, 1)))
        .hasMessageContaining("no checksum is known");
  }
}
