package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MarkComparisonTest {
  @Test
  void withoutACompilerItSaysSoAndTimesTheKernels(@TempDir Path folder) {
    List<String> missing = List.of(folder.resolve("cc").toString());
    MarkResult result =
        new MarkComparison(Duration.ZERO, missing, line -> {}).run("shuffled-tree", 1, 1, 1);
    assertThat(result.cPeer()).startsWith("not run: no C compiler").hasLineCount(1);
    assertThat(result.variants()).hasSameSizeAs(Contender.kernels());
    assertThat(result.objects()).isOne();
  }

  @Test
  void aCompilerThatFailsIsReportedInOneLine() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    try (NativePeer peer = NativePeer.load(List.of(java))) {
      assertThat(peer.contenders()).isEmpty();
      assertThat(peer.description()).contains("not run", "ended with status 1").hasLineCount(1);
    }
  }

  @Test
  void theVariableCcMayHoldACommandWithOptions() {
    assertThat(NativeCompiler.command(" clang  -m64 ")).containsExactly("clang", "-m64");
    assertThat(NativeCompiler.command("")).containsExactly("cc");
    assertThat(NativeCompiler.command(null)).containsExactly("cc");
  }

  @Test
  void theTableGivesSpreadsAndSpeedUpsAndFlagsTheDefault() {
    List<MarkResult.Variant> variants =
        List.of(
            new MarkResult.Variant("plain", "edge", 0, "byte", 1, 100, 98, 101, false),
            new MarkResult.Variant("fifo", "edge", 32, "byte", 1, 25, 22.5, 26, true));
    List<String> table =
        new MarkResult(1, "tree", 7, 3, "real", variants, "gcc", List.of()).table();
    assertThat(table.stream().map(line -> line.replaceAll(" +", " ")))
        .containsSubsequence(
            "tree, 7 objects, median of 3 rounds",
            "plain edge - byte 1 100.0 98.0-101.0 1.00x",
            "fifo edge 32 byte 1 25.0 22.5-26.0 4.00x default",
            "prefetch: real",
            "C loop: gcc");
  }
}
