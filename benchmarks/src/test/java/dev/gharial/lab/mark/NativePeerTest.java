package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.gharial.lab.graphs.EveryLayout;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NativePeerTest {
  private static void assertEachLoopMarksAll(Graph graph) {
    try (NativePeer peer = NativePeer.load(NativeCompiler.command(System.getenv("CC")), graph)) {
      assumeFalse(peer.description().contains("no C compiler"), peer.description());
      assertThat(peer.contenders()).as(peer.description()).isNotEmpty();
      for (Contender contender : peer.contenders()) {
        Tracer tracer = contender.bind().apply(graph);
        int epoch = graph.beginCycle(contender.bitmap());
        assertThat(tracer.mark(epoch)).isEqualTo(graph.objects());
        assertThat(tracer.markedBytes()).isEqualTo(graph.bytes());
        assertThat(graph.countMarked(contender.bitmap(), epoch)).isEqualTo(graph.objects());
      }
    }
  }

  @Test
  void theCLoopsMarkEveryLayoutOfConstructorAndArray() {
    try (Graph graph = EveryLayout.build()) {
      assertEachLoopMarksAll(graph);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"heap:window", "heap:cache"})
  void theCLoopsMarkAWorkloadsHeap(String name) {
    try (Graph graph = Graphs.load(name, 2000, line -> {})) {
      assertEachLoopMarksAll(graph);
    }
  }
}
