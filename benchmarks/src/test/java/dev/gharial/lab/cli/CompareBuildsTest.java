package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.compare.Contest;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.TurnTaking;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Measurement;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareBuildsTest {
  @TempDir Path folder;

  @Test
  void twoSetsOfFlagsGiveALineForEachFigureAndTheirMeasurements() {
    Path json = folder.resolve("race.json");
    Invocation race =
        Invocation.of(
            "compare --workload window --size 2000 --budget 1 --flags-a=-A1m --flags-b=-A64m --json",
            json,
            "+RTS",
            "--warm-up=off");
    assertThat(race.out()).contains("could see", "window: wall time", "budget ended after 2 pairs");
    assertThat(race.out().lines())
        .filteredOn(line -> line.startsWith("window: peak heap"))
        .map(line -> Double.parseDouble(line.split("  +")[4]))
        .singleElement()
        .matches(ratio -> ratio > 2);
    assertThat(JsonFiles.read(json, JsonNode.class).findValuesAsText("side"))
        .containsOnly("A", "B");
  }

  @Test
  void turnsGiveEachSideItsOwnWallTime() throws Exception {
    Assumptions.assumeTrue(TurnTaking.AVAILABLE);
    Contest contest =
        new Contest(
            List.of(Optional.empty(), Optional.empty()),
            List.of(List.of("--warm-up=off"), List.of("--warm-up=off")));
    try (Harness harness = new Harness(folder, new PrintWriter(new StringWriter()))) {
      harness.runToSucceed(contest.workload("kv", List.of("kv", "--size", "50000"), true));
      assertThat(harness.results().measurements())
          .allMatch(each -> each.median() > 0)
          .map(Measurement::name)
          .contains("kv/A size=50000: wall time", "kv/B size=50000: wall time")
          .noneMatch(name -> name.contains("pause"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "no-such-thing other, 'not a result folder, a jar or a git revision'",
    "pom.xml pom.xml, cannot be read as a jar",
    "pom.xml, give A and B",
    "src src --workload kv, folders are compared as they are",
    "--flags-b=-A1m --size 5, needs a --workload",
    "--flags-b=-A1m --budget 0, --budget",
    "--flags-b=-A1m --noise 3, --noise is for result folders",
    "--flags-b=-A1m --workload kv --workload kv, the same name",
    "--flags-b=-A1m --benchmark Mark, flags are for workloads",
    "--flags-b=-A1m --workload kv --benchmark Zigzag, no benchmark"
  })
  void badInputIsOneLineAndStatus2(String arguments, String cause) {
    Invocation.of("compare " + arguments).assertFailed(2, cause);
  }

  @Test
  void whatOneSideRefusesEndsTheRaceAtOnce() {
    Invocation race = Invocation.of("compare --flags-a=-Anonsense --workload kv");
    assertThat(race.status()).isEqualTo(2);
    assertThat(race.err())
        .doesNotContain("pair 2")
        .contains("gharial: bad runtime flag '-Anonsense'");
  }
}
