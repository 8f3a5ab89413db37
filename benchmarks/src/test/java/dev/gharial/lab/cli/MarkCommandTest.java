package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.Variant;
import dev.gharial.runtime.HeapOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MarkCommandTest {
  @Test
  void printsTheTableAndSavesEveryVariant(@TempDir Path folder) {
    Path file = folder.resolve("mark.json");
    Invocation run =
        Invocation.of("mark --objects 3000 --rounds 1 --threads 2 --json", file).assertSucceeded();
    assertThat(run.out()).contains("shuffled-tree, 3000 objects", "plain", "batch", "default");

    JsonNode json = JsonFiles.read(file, JsonNode.class);
    assertThat(json.get("formatVersion").intValue()).isOne();
    assertThat(json.get("graph").textValue()).isEqualTo("shuffled-tree");
    assertThat(json.get("objects").longValue()).isEqualTo(3000);
    assertThat(run.out()).contains(json.get("prefetch").textValue(), json.get("cPeer").textValue());
    int peers = json.get("cPeer").textValue().startsWith("not run") ? 0 : 3;
    assertThat(json.get("variants"))
        .hasSize(Variant.all(2).size() - Variant.C_LOOPS.size() + peers);

    assertThat(json.findValuesAsText("threads"))
        .containsOnly("1", "2")
        .filteredOn("2"::equals)
        .hasSize(2);

    List<String> defaults = new ArrayList<>();
    for (JsonNode variant : json.get("variants")) {
      assertThat(variant.get("nsPerObject").doubleValue())
          .isPositive()
          .isBetween(
              variant.get("minNsPerObject").doubleValue(),
              variant.get("maxNsPerObject").doubleValue());
      if (variant.get("isDefault").booleanValue()) {
        defaults.add("--mark-loop=" + variant.get("loop").textValue());
        defaults.add("--mark-enqueue=" + variant.get("enqueue").textValue());
        defaults.add("--prefetch-depth=" + variant.get("depth").intValue());
        defaults.add("--bitmap=" + variant.get("bitmap").textValue());
      }
    }
    assertThat(defaults).hasSize(4).isSubsetOf(HeapOptions.parse().flags());
  }

  @Test
  void filterKeepsTheDefaultAndTwoRoundsGiveAnInterval() {
    String out =
        Invocation.of("mark --objects 3000 --rounds 2 --filter plain:0:node:byte")
            .assertSucceeded()
            .out();
    assertThat(out.lines().filter(line -> line.matches("\\w+:\\d.*")))
        .satisfiesExactly(
            line ->
                assertThat(line).startsWith("plain:0:node:byte:1").doesNotContain("no interval"),
            line -> assertThat(line).endsWith("default"));
  }

  @ParameterizedTest
  @CsvSource({
    "--filter zigzag, no variant matches",
    "--graph ring, choose one of shuffled-tree",
    "--objects 0, from 1 to 67108864",
    "--objects 67108865, from 1 to 67108864",
    "--objects many, --objects",
    "--rounds 0, from 1 to 1000",
    "--rounds 1001, from 1 to 1000",
    "--threads 0, from 1 to 64",
    "--threads 65, from 1 to 64",
    "+RTS -A1m, takes no +RTS flags"
  })
  void badInputIsOneLineAndStatus2(String arguments, String cause) {
    Invocation.of("mark " + arguments).assertFailed(2, cause);
  }

  @Test
  void anUnwritableFileIsRefusedBeforeAnythingIsMeasured(@TempDir Path folder) {
    Invocation.of("mark --json", folder).assertFailed(2, folder.toString());
  }
}
