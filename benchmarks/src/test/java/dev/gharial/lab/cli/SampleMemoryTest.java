package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.run.MemorySample;
import dev.gharial.lab.run.RunResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleMemoryTest {
  @TempDir Path folder;

  private RunResult run(String words) {
    Path json = folder.resolve("run.json");
    Invocation.of("run " + words + " --json", json, "+RTS", "--warm-up=off").assertSucceeded();
    return JsonFiles.read(json, RunResult.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fragment --size 1000", "programs/caf.stg --size 10000"})
  void samplesCoverTheRunAndWhatFollows(String subject) {
    RunResult result = run(subject + " --sample-memory 20");
    assertThat(result.memory()).extracting(MemorySample::ms).isSorted().hasSizeGreaterThan(2);
    MemorySample last = result.memory().getLast();
    assertThat((double) last.ms()).isGreaterThan(result.wallMs());
    assertThat(last.heapBytes()).isGreaterThan(last.liveBytes());
    assertThat(result.memory().getFirst().liveBytes()).isZero();
    assertThat(result.memory()).anyMatch(sample -> sample.liveBytes() > 0);
    assertThat(last.residentBytes() == null).isEqualTo(result.peakResidentBytes() == null);
  }

  @Test
  void nothingIsSampledUnlessAskedFor() {
    assertThat(run("kv --size 1000").memory()).isNull();
  }

  @Test
  void resultWithoutTheFieldsIsStillRead() throws IOException {
    Path released = Path.of("src/test/resources/released/shard-1/runs/w0-c0-r1.json");
    ObjectNode stored = JsonFiles.read(released, ObjectNode.class).withObjectProperty("result");
    Path json = folder.resolve("old.json");
    JsonFiles.write(json, stored.remove(List.of("memory", "p99StopTheWorldMs")));
    RunResult result = JsonFiles.read(json, RunResult.class);
    assertThat(result.memory()).isNull();
    assertThat(result.p99StopTheWorldMs()).isNull();
  }

  @Test
  void samplingNeedsAnIntervalAndAFile() {
    Invocation.of("run kv --sample-memory 0 --json", folder.resolve("run.json"))
        .assertFailed(2, "--sample-memory must be at least 1");
    Invocation.of("run kv --sample-memory 10").assertFailed(2, "add --json");
  }
}
