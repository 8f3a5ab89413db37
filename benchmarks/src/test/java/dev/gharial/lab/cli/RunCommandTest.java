package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.run.RunResult;
import dev.gharial.runtime.HeapOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogProcessor;
import org.HdrHistogram.HistogramLogReader;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunCommandTest {
  private static final String SMALL_KV = "run kv --size 1000 --seed 7 +RTS -A64k -RTS";

  @TempDir Path folder;

  @Test
  void checksumGoesToStandardOutputAndStatisticsToStandardError() {
    Invocation run = Invocation.of(SMALL_KV).assertSucceeded();
    assertThat(run.out().lines()).containsExactly("checksum 7483959637184419194");
    assertThat(run.err()).hasLineCount(1).contains("kv: ", "allocated", "max stall");
  }

  @Test
  void jsonHasEveryPromisedFieldAndAChecksumInText() {
    Path file = folder.resolve("run.json");
    Invocation.of(SMALL_KV, "--json", file).assertSucceeded();
    JsonNode json = JsonFiles.read(file, JsonNode.class);
    assertThat(json.fieldNames())
        .toIterable()
        .contains(
            "formatVersion workload size seed checksum wallMs startupMs maxPauseMs p99PauseMs"
                .split(" "))
        .contains(
            "maxStallMs allocatedBytes maxLiveBytes peakHeapBytes minorCollections majorCollections"
                .split(" "));
    assertThat(json.get("formatVersion").intValue()).isEqualTo(1);
    assertThat(json.get("checksum").textValue()).isEqualTo("7483959637184419194");
  }

  @Test
  void jsonDescribesTheRunThatWasAskedFor() {
    Path file = folder.resolve("run.json");
    Invocation.of(SMALL_KV, "--json", file).assertSucceeded();
    RunResult result = JsonFiles.read(file, RunResult.class);
    assertThat(result)
        .extracting(RunResult::workload, RunResult::size, RunResult::seed, RunResult::mutators)
        .containsExactly("kv", 1000, 7L, 1);
    assertThat(result.flags()).isEqualTo(HeapOptions.parse("-A64k", "--warm-up=on").flags());
    assertThat(result.startupMs()).isPositive();
    assertThat(result.minorCollections()).isPositive();
    assertThat(result.allocatedBytes()).isGreaterThan(64 * 1024);
    assertThat(result.p50PauseMs()).isPositive().isLessThanOrEqualTo(result.p99PauseMs());
    assertThat(result.maxPauseMs()).isBetween(result.p99PauseMs(), result.totalPauseMs());
    assertThat(result.maxStallMs()).isPositive().isLessThanOrEqualTo(result.wallMs());
  }

  @Test
  void binaryTreesHasNoStalls() {
    Path file = folder.resolve("run.json");
    Invocation run = Invocation.of("run binary-trees --size 6 --json", file).assertSucceeded();
    assertThat(JsonFiles.read(file, JsonNode.class).get("maxStallMs").isNull()).isTrue();
    assertThat(run.err()).doesNotContain("stall");
  }

  @Test
  void histogramLogHoldsEveryPauseAndStallInNanoseconds() throws IOException {
    Path json = folder.resolve("run.json");
    Path hlog = folder.resolve("run.hlog");
    Invocation.of(SMALL_KV, "--json", json, "--hlog", hlog).assertSucceeded();
    RunResult result = JsonFiles.read(json, RunResult.class);
    try (HistogramLogReader log = new HistogramLogReader(hlog.toFile())) {
      Histogram pauses = (Histogram) log.nextIntervalHistogram();
      Histogram stalls = (Histogram) log.nextIntervalHistogram();
      Percentage precision = Percentage.withPercentage(0.2);
      assertThat(pauses.getTag()).isEqualTo("pause");
      assertThat(pauses.getTotalCount()).isEqualTo(result.pauseCount());
      assertThat(pauses.getMaxValue() / 1e6).isCloseTo(result.maxPauseMs(), precision);
      assertThat(stalls.getTag()).isEqualTo("stall");
      assertThat(stalls.getTotalCount()).as("gaps between 2,000 operations").isEqualTo(1999);
      assertThat(stalls.getMaxValue() / 1e6).isCloseTo(result.maxStallMs(), precision);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-csv", "-csv -tag pause"})
  void histogramLogProcessorGivesThePauses(String options) throws IOException {
    Path json = folder.resolve("run.json");
    Path hlog = folder.resolve("run.hlog");
    Invocation.of(SMALL_KV, "--json", json, "--hlog", hlog).assertSucceeded();
    List<String> arguments = new ArrayList<>(List.of(options.split(" ")));
    arguments.addAll(List.of("-i", hlog.toString(), "-o", folder.resolve("out").toString()));
    Runnable processor = new HistogramLogProcessor(arguments.toArray(String[]::new));
    processor.run();
    assertThat(Files.readAllLines(folder.resolve("out.hgrm")).getLast())
        .endsWith("," + JsonFiles.read(json, RunResult.class).pauseCount() + ",Infinity");
  }

  @Test
  void timelineHoldsEveryPauseWithinTheRun() {
    Path json = folder.resolve("run.json");
    Invocation.of(SMALL_KV, "--json", json).assertSucceeded();
    RunResult result = JsonFiles.read(json, RunResult.class);
    assertThat(result.responses()).isNull();
    assertThat(result.timeline().pauses())
        .hasSize((int) result.pauseCount())
        .allSatisfy(pause -> assertThat(pause.startUs() / 1e3).isBetween(0.0, result.wallMs()));
    assertThat(result.timeline().percentileMs(100))
        .isBetween(result.maxPauseMs(), result.maxPauseMs() + 0.0011);
  }

  @Test
  void fixedRatePacesEachMutatorAndSavesItsResponseTimes() throws IOException {
    Path json = folder.resolve("run.json");
    Path hlog = folder.resolve("run.hlog");
    Invocation run =
        Invocation.of(
                "run kv --size 1000 --rate 10000 --mutators 2 +RTS -N2 -A64k -RTS",
                "--json",
                json,
                "--hlog",
                hlog)
            .assertSucceeded();
    assertThat(run.err()).contains("of 10000 operations a second");
    RunResult result = JsonFiles.read(json, RunResult.class);
    assertThat(result.wallMs()).as("2,000 operations, 0.1 ms apart").isGreaterThan(199.0);
    assertThat(result.maxStallMs()).isNull();
    assertThat(result.responses().count()).isEqualTo(2 * 1999);
    try (HistogramLogReader log = new HistogramLogReader(hlog.toFile())) {
      log.nextIntervalHistogram();
      log.nextIntervalHistogram();
      Histogram responses = (Histogram) log.nextIntervalHistogram();
      assertThat(responses.getTag()).isEqualTo("response");
      assertThat(responses.getTotalCount()).isEqualTo(2 * 1999);
      assertThat(responses.getMaxValue() / 1e6)
          .isCloseTo(result.responses().maxMs(), Percentage.withPercentage(0.2));
    }
  }

  @Test
  void rateNeedsOperationsAndAPositiveNumber() {
    Invocation.of("run kv --rate 0").assertFailed(2, "at least 1");
    Invocation.of("run binary-trees --rate 10").assertFailed(2, "binary-trees has none");
    Invocation.of("run some.stg --rate 10").assertFailed(2, "a lazy program has none");
  }

  /** The heap is too small for the run, so a late check would give status 251. */
  @ParameterizedTest
  @ValueSource(strings = {"--json", "--hlog"})
  void unwritableFileIsReportedBeforeTheRun(String option) {
    Path file = folder.resolve("missing").resolve("out");
    Invocation.of("run kv +RTS -M32m -RTS", option, file).assertFailed(2, "cannot write " + file);
  }

  @Test
  void oneFileCannotHoldBothOutputs() {
    Path file = folder.resolve("out");
    Invocation.of(SMALL_KV, "--json", file, "--hlog", file).assertFailed(2, "both name");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void exhaustedHeapGivesStatus251AndKeepsTheEarlierResult(String collector) throws IOException {
    Path file = Files.writeString(folder.resolve("run.json"), "earlier");
    Invocation.of("run kv --json", file, "+RTS", "-M32m", collector).assertFailed(251, "exhausted");
    assertThat(file).hasContent("earlier");
  }
}
