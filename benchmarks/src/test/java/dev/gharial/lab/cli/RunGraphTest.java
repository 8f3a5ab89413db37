package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.capture.PlainHeap;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.replay.Replay;
import dev.gharial.lab.run.RunResult;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunGraphTest {
  @TempDir Path folder;

  @Test
  void graphRunsAsAWorkloadAndSaysWhatIsSynthetic() {
    Path json = folder.resolve("run.json");
    Invocation run =
        Invocation.of("run list +RTS --warm-up=off -RTS --size 100 --json", json).assertSucceeded();
    assertThat(run.out()).startsWith("checksum ");
    assertThat(run.err())
        .contains("full collection", "shapes and sharing are real", "lifetimes are synthetic")
        .doesNotContain("GHC");
    RunResult result = JsonFiles.read(json, RunResult.class);
    assertThat(result.liveObjects()).isEqualTo(Replay.GENERATED_OBJECTS);
    assertThat(result.fullCollectionMs()).isPositive();
    assertThat(result.ghcCollectionMs()).isNull();
  }

  @Test
  void captureRunsBesideGhcsOwnCollectionAndIsNeverOverwritten() throws IOException {
    Path file = PlainHeap.resource("subject.heap", folder);
    Path json = folder.resolve("run.json");
    String run = "run --size 500 +RTS --warm-up=off -A64k -DS -RTS";
    Invocation first = Invocation.of(run, file, "--json", json).assertSucceeded();
    assertThat(first.err()).contains("GHC took");
    assertThat(Invocation.of(run, file, "+RTS", "--copying-gc").out()).isEqualTo(first.out());
    RunResult result = JsonFiles.read(json, RunResult.class);
    assertThat(result.liveObjects()).isEqualTo(PlainHeap.read(file).reachable().size());
    assertThat(result.ghcCollectionMs()).isPositive();
    Invocation.of(run, file, "--json", file).assertFailed(2, "would replace the heap");
  }

  @Test
  void haskellSourcePointsToCapture() {
    Invocation.of("run Main.hs").assertFailed(2, "gharial capture");
  }

  @Test
  void badInputIsRefusedBeforeAnythingIsLoaded() {
    Invocation.of("run", folder.resolve("absent.heap")).assertFailed(2, "absent.heap");
    Invocation.of("run javac --size 0").assertFailed(2, "out of range");
    Invocation.of("run javac --mutators 2").assertFailed(2, "-N2");
  }
}
