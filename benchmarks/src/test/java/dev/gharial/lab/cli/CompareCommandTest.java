package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Recorder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareCommandTest {
  private static final Path REFERENCE = Path.of("src/test/resources/released/suite");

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
        .contains("run/kv/copying/A4m", "mark/default", "jmh/BarrierBenchmark.write")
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
        .allMatch(line -> line.contains("/default "));
    Invocation.of("compare --threshold 900", REFERENCE, changed).assertSucceeded();
    Invocation.of("compare", changed, REFERENCE).assertSucceeded();
  }

  @Test
  void slowerPeersAndANoisierMachineAreShownButAreNoRegression() {
    change(
        summary -> {
          for (JsonNode run : summary.path("runs")) {
            JsonNode result = run.path("result");
            switch (run.path("step").asText()) {
              case "noise" -> ((ObjectNode) result).put("maxStallMs", 1e6);
              case "peers/kv/ghc-copying" -> result.withObject("report").put("wallMs", 1e6);
              case "runghc/sieve" -> result.withObject("/times/0").put("runghcSeconds", 1e6);
              case "layout" -> ((ObjectNode) result.get(0)).put("javaBytes", 1_000_000);
              default -> {}
            }
          }
        });
    assertThat(Invocation.of("compare", REFERENCE, changed).assertSucceeded().out().lines())
        .filteredOn(line -> line.endsWith("worse (not Gharial)"))
        .hasSize(4);
    change(
        summary ->
            summary
                .findParents("report")
                .forEach(side -> side.withObject("report").put("wallMs", 1e6)));
    assertThat(Invocation.of("compare", REFERENCE, changed).out().lines())
        .filteredOn(line -> line.endsWith("REGRESSION"))
        .singleElement()
        .asString()
        .startsWith("peers/kv/gharial-best");
  }

  @Test
  void measurementsOfANewFolderOrAProfileMeetThoseOfAReleasedOne() throws IOException {
    Recorder recorder = new Recorder("peers/kernel/evacuate", "java", 1);
    recorder.add("time", "ns", 1000);
    change(summary -> summary.set("measurements", JsonFiles.tree(recorder.taken())));
    assertThat(Invocation.of("compare", REFERENCE, changed).out())
        .contains("1000 ns", "1 regression past");
    Files.move(changed.resolve("summary.json"), changed.resolve("profile.json"));
    assertThat(Invocation.of("compare", changed, REFERENCE).assertSucceeded().out())
        .contains("1 better");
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
    change(summary -> summary.putArray("measurements").addObject());
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "measurements[0].what is missing");
    change(summary -> summary.put("formatVersion", 99));
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "formatVersion 99");
    Files.writeString(changed.resolve("summary.json"), "{\"formatVersion\":");
    Invocation.of("compare", REFERENCE, changed).assertFailed(2, "summary.json");
  }
}
