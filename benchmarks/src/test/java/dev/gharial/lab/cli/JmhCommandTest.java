package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.Compilers;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JmhCommandTest {
  @TempDir Path folder;

  @Test
  @Timeout(180)
  void everyBenchmarkThatTakesTurnsReportsItsSidesWithNoWarning() {
    Compilers.load("limits").close();
    Path file = folder.resolve("out.json");
    Invocation run =
        Invocation.of(
            "jmh against|variants|limits -wi 0 -i 2 -r 100ms -p objects=500 -p mebibytes=1"
                + " -p variants=batch+batch+c -rf json -rff",
            file);
    assertThat(run.status()).as(run.out()).isZero();
    assertThat(run.out()).contains("\ncompiler: ").doesNotContain("WARNING");
    JsonNode entries = JsonFiles.read(file, JsonNode.class);
    assertThat(entries).hasSize(7);
    for (JsonNode entry : entries) {
      String name = entry.path("benchmark").asText();
      JsonNode metrics = entry.path("secondaryMetrics");
      if (name.endsWith("variants")) {
        assertThat(metrics.fieldNames())
            .toIterable()
            .containsOnly("batch:64:edge:byte:1", "batch:64:edge:byte:1#2", "c", "objects");
        assertThat(Jmh.samples(metrics.path("objects"))).containsExactly(500.0, 500.0);
      } else if (name.endsWith("limits")) {
        assertThat(metrics.fieldNames()).toIterable().hasSize(6).contains("memcpy over 16 KiB");
      } else {
        // The counters, which need no profiler, give what the profiler reads directly.
        for (String side : (name.endsWith("C") ? "java c" : "default variant").split(" ", -1)) {
          assertThat(Jmh.samples(metrics.path(side + "Nanos")).getLast())
              .isPositive()
              .isCloseTo(Jmh.samples(metrics.path(side)).getLast(), withinPercentage(30));
        }
      }
    }
  }

  @Test
  void aBenchmarkThatFailsGivesStatus1() {
    Invocation run = Invocation.of("jmh AllocateBenchmark.segment -p segments=none");
    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("segments are fresh or half-marked");
  }

  @Test
  void helpIsJmhsOwn() {
    assertThat(Invocation.of("jmh -h").out()).contains("-prof <profiler>");
  }

  @ParameterizedTest
  @CsvSource({
    "jmh -nonsense, see gharial jmh -h",
    "jmh NoSuchBenchmark, no benchmark matches",
    "jmh (, not a regular expression",
    "jmh -p graph=nothing, unknown graph 'nothing'",
    "jmh -p variants=plain+fast, is not a variant"
  })
  void badInputIsRefusedInOneLineBeforeAnyFork(String words, String cause) {
    Invocation.of(words).assertFailed(2, cause);
  }
}
