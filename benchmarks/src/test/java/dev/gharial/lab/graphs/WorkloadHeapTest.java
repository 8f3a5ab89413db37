package dev.gharial.lab.graphs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.mark.KernelTracer;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.workloads.UserWorkload;
import dev.gharial.runtime.Handle;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkloadHeapTest {
  private static final int PEAK = 200_000;

  @TempDir Path folder;

  /** Holds a long list in a handle for a moment, and then a short one. */
  public static final class RiseAndFall implements UserWorkload {
    private static final Shape LINK = Shape.of("Rising", 1, 1);

    @Override
    public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
      Handle list = mutator.newHandle(Mutator.NULL);
      for (int length : new int[] {PEAK, PEAK / 4}) {
        for (int i = 0; i < length; i++) {
          mutator.set(list, mutator.construct(LINK, mutator.get(list), i));
        }
        mutator.set(list, Mutator.NULL);
      }
      return 0;
    }
  }

  private static Graph load(Object word) {
    return Graphs.load(word.toString(), 1000, line -> {});
  }

  private static Map<String, Integer> census(Graph graph) {
    Map<String, Integer> counts = new HashMap<>();
    graph.forEachObject(
        address -> {
          assertThat(InfoTables.isValid(Memory.load(address))).isTrue();
          counts.merge(Header.type(Memory.load(address)).name(), 1, Integer::sum);
        });
    return counts;
  }

  @Test
  void classGivesItsHeapNearThePeak() {
    try (Graph graph = load(RiseAndFall.class.getName())) {
      assertThat(census(graph).get("CONSTRUCTOR")).isBetween(PEAK * 3 / 4, PEAK);
      assertThat(graph.isLazy()).isFalse();
    }
  }

  @Test
  void programGivesItsThunksAndAllThatItsStackHolds() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("deep.stg"),
            """
            down n later = if n == 0 then 0 else down (n - 1) (length [n]) + later
            main = print (down 100000 0)
            """);
    try (Graph graph = load(file)) {
      assertThat(graph.isLazy()).isTrue();
      assertThat(census(graph).get("THUNK")).isGreaterThan(75_000);
      assertThat(census(graph)).containsKey("THREAD").doesNotContainKey("STACK");
    }
  }

  @Test
  void markerWithShortCutsMarksAllOfAProgramsHeapInEachCycle() {
    try (Graph graph = load(Path.of("programs", "selector.stg"))) {
      assertThat(census(graph)).containsKeys("SELECTOR", "INDIRECTION");
      KernelTracer tracer = new KernelTracer(graph, Variant.DEFAULT);
      for (int cycle = 0; cycle < 2; cycle++) {
        int epoch = graph.beginCycle(MarkBitmap.BYTE);
        tracer.mark(epoch);
        assertThat(graph.countMarked(MarkBitmap.BYTE, epoch)).isEqualTo(graph.objects());
      }
    }
  }

  @Test
  void bareNameOfAWorkloadIsItsHeap() {
    try (Graph bare = load("kv");
        Graph prefixed = load("heap:kv")) {
      assertThat(bare.notes()).isEqualTo(prefixed.notes());
    }
  }

  @Test
  void whatLeavesNoHeapIsRefused() throws IOException {
    Path tiny = Files.writeString(folder.resolve("tiny.stg"), "main = print 1\n");
    assertThatThrownBy(() -> load(tiny)).hasMessageContaining("leaves no heap");
    Path wrong = Files.writeString(folder.resolve("wrong.stg"), "main = nothing\n");
    assertThatThrownBy(() -> Graphs.check(wrong.toString())).hasMessageContaining("wrong.stg:1");
    assertThatThrownBy(() -> Graphs.check("java.lang.String"))
        .hasMessageContaining("does not implement");
  }
}
