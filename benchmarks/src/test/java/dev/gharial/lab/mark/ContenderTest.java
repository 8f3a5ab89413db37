package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContenderTest {
  private static NativePeer loadPeer() {
    NativePeer peer = NativePeer.load(NativeCompiler.command(System.getenv("CC")));
    if (peer.description().contains("no C compiler")) {
      peer.close();
      assumeTrue(false, peer.description());
    }
    assertThat(peer.contenders()).as(peer.description()).hasSize(3);
    return peer;
  }

  private static void assertEachMarksAll(List<Contender> contenders, int objects) {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(objects)) {
      for (Contender contender : contenders) {
        Tracer tracer = contender.bind().apply(graph);
        for (int cycle = 0; cycle < 2; cycle++) {
          int epoch = graph.beginCycle(contender.bitmap());
          assertThat(tracer.mark(epoch)).as("%s", contender).isEqualTo(objects);
          assertThat(tracer.markedBytes()).isEqualTo(32L * objects);
          assertThat(contender.bitmap().get(graph.root(0))).isEqualTo(epoch);
          assertThat(tracer.mark(epoch)).as("%s, again in one epoch", contender).isZero();
        }
        tracer.release();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 33, 20_000})
  void everyKernelVariantMarksTheWholeGraphInBothEpochs(int objects) {
    assertThat(Contender.kernels()).hasSize(Prefetch.AVAILABLE ? 12 : 8);
    assertEachMarksAll(Contender.kernels(), objects);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 33, 20_000})
  void theCLoopsMarkWhatTheKernelsMark(int objects) {
    try (NativePeer peer = loadPeer()) {
      List<Contender> mixed = new ArrayList<>(peer.contenders());
      mixed.add(1, Contender.kernels().getFirst());
      assertEachMarksAll(mixed, objects);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 33, 200_000})
  void severalThreadsMarkTheWholeTreeOnceWithEachBitmap(int objects) {
    assertThat(Contender.parallel(3))
        .extracting(Contender::bitmap)
        .containsExactly(MarkBitmap.values());
    assertEachMarksAll(Contender.parallel(3), objects);
  }

  @Test
  void theCLoopsMarkAnUnmarkedObjectOnlyBelowItsSnapshotCursor() {
    try (NativePeer peer = loadPeer()) {
      for (Contender contender : peer.contenders()) {
        try (Graph graph = GraphKind.SHUFFLED_TREE.build(1)) {
          Tracer tracer = contender.bind().apply(graph);
          long address = Refs.address(graph.root(0));
          SnapshotCursors.set(address, address);
          assertThat(tracer.mark(MarkBitmap.FIRST_EPOCH)).isZero();
          SnapshotCursors.set(address, address + 32);
          assertThat(tracer.mark(MarkBitmap.FIRST_EPOCH)).isOne();
        }
      }
    }
  }

  @Test
  void eachKernelVariantRunsItsOwnCopyOfTheClasses() throws ClassNotFoundException {
    Set<Class<?>> markers = new HashSet<>();
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(1)) {
      for (Contender contender : Contender.kernels()) {
        ClassLoader loader = contender.bind().apply(graph).getClass().getClassLoader();
        markers.add(loader.loadClass(Marker.class.getName()));
        assertThat(loader.loadClass(Memory.class.getName())).isSameAs(Memory.class);
      }
    }
    assertThat(markers).hasSameSizeAs(Contender.kernels()).doesNotContain(Marker.class);
  }

  @Test
  void markingLessThanTheGraphIsAFailure() {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(7)) {
      Memory.store(Refs.field(graph.root(0), 0), Refs.NULL);
      Contender plain = Contender.kernels().getFirst();
      assertThatThrownBy(() -> plain.time(graph, plain.bind().apply(graph)))
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContainingAll("plain", "marked 4 objects", "has 7");
    }
  }
}
