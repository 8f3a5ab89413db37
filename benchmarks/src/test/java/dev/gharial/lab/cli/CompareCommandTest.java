package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareCommandTest {
  private static final Path REFERENCE = Path.of("..", "results", "reference");

  @TempDir Path changed;

  private void change(Consumer<ObjectNode> edit) {
    ObjectNode summary = JsonFiles.read(REFERENCE.resolve("summary.json"), ObjectNode.class);
    edit.accept(summary);
    JsonFiles.write(changed.resolve("summary.json"), summary);
  }

  /** Makes the plain loop the default, as it is where there is no prefetch. */
  private static void switchPrefetchOff(ObjectNode summary) {
    for (JsonNode variant : summary.findParents("isDefault")) {
      ((ObjectNode) variant)
          .put(
              "isDefault",
              variant.path("loop").asText().equals("plain")
                  && variant.path("enqueue").asText().equals("edge")
                  && variant.path("bitmap").asText().equals("byte"));
    }
  }

  @Test
  void folderAgreesWithItselfInWorkloadsMarkLoopsAndJmh() {
    assertThat(Invocation.of("compare", REFERENCE, REFERENCE).assertSucceeded().out())
        .contains("run/kv/copying/A4m", "default loop", "jmh/AllocateBenchmark.bump")
        .contains("No regression past 5%", "0 worse, 0 better");
  }

  @Test
  void machineThatRanAThirdSlowerIsNoRegression() {
    change(
        summary ->
            summary
                .findParents("wallMs")
                .forEach(
                    run -> ((ObjectNode) run).put("wallMs", run.get("wallMs").asDouble() * 1.33)));
    assertThat(Invocation.of("compare", REFERENCE, changed).assertSucceeded().out())
        .contains("1.33", "0 worse");
  }

  @Test
  void prefetchSwitchedOffIsARegressionUnlessTheThresholdAllowsIt() {
    change(CompareCommandTest::switchPrefetchOff);
    Invocation compare = Invocation.of("compare", REFERENCE, changed);
    assertThat(compare.status()).as(compare.out()).isEqualTo(1);
    assertThat(compare.out().lines().filter(line -> line.endsWith("REGRESSION")))
        .isNotEmpty()
        .allMatch(line -> line.contains("default loop"));
    Invocation.of("compare --threshold 900", REFERENCE, changed).assertSucceeded();
    Invocation.of("compare", changed, REFERENCE).assertSucceeded();
  }

  @Test
  void unlikeMachinesAreNamed() {
    change(summary -> summary.withObject("environment").put("processor", "Abacus"));
    assertThat(Invocation.of("compare", REFERENCE, changed).out())
        .contains("The machines differ", "B: Abacus");
  }

  @Test
  void whatCannotBeComparedIsRefused() throws IOException {
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "not a result folder");
    Invocation.of("compare --threshold NaN", REFERENCE, REFERENCE).assertFailed(2, "--threshold");
    change(summary -> summary.putArray("runs"));
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "no figure in common");
    change(summary -> summary.put("formatVersion", 99));
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "formatVersion 99");
    Files.writeString(changed.resolve("summary.json"), "{\"formatVersion\":");
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "summary.json");
  }
}
