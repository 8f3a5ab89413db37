package dev.gharial.lab.suite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.studies.Preset;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlanTest {
  private static List<String> names(Preset preset, String regex) {
    return Plan.of(preset, regex, null).steps().stream().map(Step::name).toList();
  }

  @ParameterizedTest
  @EnumSource(Preset.class)
  void everyReleasedStepKeepsItsName(Preset preset) throws IOException {
    List<String> now =
        Plan.of(preset, ".", Path.of("old.jar")).steps().stream().map(Step::name).toList();
    try (InputStream in = PlanTest.class.getResourceAsStream("released-steps.txt")) {
      List<String> released =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .map(line -> line.split(" "))
              .filter(words -> Preset.named(words[0]).orElseThrow().compareTo(preset) <= 0)
              .map(words -> words[1])
              .toList();
      assertThat(released).isNotEmpty().isSubsetOf(now);
    }
  }

  @Test
  void usualRunHasTheFourAnswersOnRealHeapsAndFitsItsTime() {
    Plan plan = Plan.of(Preset.STANDARD, "", null);
    assertThat(names(Preset.STANDARD, ""))
        .contains("peers/kernel/mark/ghc", "bitmaps/mark/javac", "misses/ghc", "peers/kv/zgc-roomy")
        .doesNotContain("eventlog/kv/on", "peers/kv/g1/2x");
    assertThat(plan.parts())
        .flatMap(part -> part.study().answer(new Results()).stream().toList())
        .hasSize(4);
    assertThat(plan.steps().stream().mapToLong(step -> step.estimate().toSeconds()).sum())
        .isLessThan(13 * 60);
    assertThat(names(Preset.FULL, "")).isEqualTo(names(Preset.FULL, "."));
  }

  @Test
  void noiseFloorComesOnlyWithStepsThatReportPauses() {
    assertThat(names(Preset.QUICK, "^run/window/copying"))
        .containsExactly("noise", "run/window/copying/A4m");
    assertThat(names(Preset.QUICK, "MarkBenchmark")).containsExactly("jmh/MarkBenchmark.mark");
  }

  @Test
  void exactNameSelectsThatStepAlone() {
    assertThat(names(Preset.QUICK, "mark")).containsExactly("mark");
  }

  @Test
  void raceHasEachCollectorAtEachMultipleOfTheLiveData() {
    assertThat(Plan.forPeers(Preset.QUICK, 1).steps())
        .map(Step::name)
        .filteredOn(name -> name.matches("peers/kv/.*/(1.5|2|3|5)x"))
        .hasSize(4 * 8)
        .contains("peers/kv/ghc-nonmoving/1.5x", "peers/kv/zgc/5x");
  }

  @Test
  void commandQuotesTheExpressionForTheShell() {
    assertThat(Plan.of(Preset.FULL, "kv|it's $x", null).command())
        .isEqualTo("scripts/gharial bench --preset full 'kv|it'\\''s $x'");
  }
}
