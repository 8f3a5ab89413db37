package dev.gharial.lab.graphs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShuffledTreeTest {
  /** The nodes in breadth-first order, read out of the heap. */
  private static List<Long> nodes(Graph graph) {
    List<Long> nodes = new ArrayList<>(List.of(graph.root(0)));
    for (int i = 0; i < nodes.size() && nodes.size() <= graph.objects(); i++) {
      for (int field = 0; field < 2; field++) {
        long child = Memory.load(Refs.field(nodes.get(i), field));
        if (child != Refs.NULL) {
          nodes.add(child);
        }
      }
    }
    return nodes;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 1024, 1025, 5000})
  void isACompleteBinaryTreeOf32ByteObjectsBelowTheSnapshotCursors(int objects) {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(objects)) {
      List<Long> nodes = nodes(graph);
      assertThat(nodes).hasSize(objects).doesNotHaveDuplicates();
      assertThat(graph.objects()).isEqualTo(objects);
      assertThat(graph.bytes()).isEqualTo(32L * objects);
      for (int i = 0; i < objects; i++) {
        long address = Refs.address(nodes.get(i));
        long header = Memory.load(address);
        assertThat(Closures.sizeBytes(address, header)).isEqualTo(32);
        assertThat(Header.pointers(header)).isEqualTo(2);
        for (int field = 0; field < 2; field++) {
          int child = 2 * i + 1 + field;
          assertThat(Memory.load(Refs.field(address, field)))
              .isEqualTo(child < objects ? nodes.get(child) : Refs.NULL);
        }
        assertThat(Memory.load(Refs.field(address, 2))).isEqualTo(i);
        assertThat(address).isLessThan(SnapshotCursors.of(address));
        assertThat(Spaces.level(address)).isEqualTo(SegmentPool.LEVEL);
      }
    }
  }

  @Test
  void nearlyEveryEdgeAndSiblingLeadsToAnotherSegment() {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(100_000)) {
      List<Long> segments = nodes(graph).stream().map(Geometry::segmentOf).toList();
      int withParent = 0;
      int withPrevious = 0;
      for (int i = 1; i < segments.size(); i++) {
        withParent += segments.get(i).equals(segments.get((i - 1) / 2)) ? 1 : 0;
        withPrevious += segments.get(i).equals(segments.get(i - 1)) ? 1 : 0;
      }
      // A uniform shuffle over 98 full segments leaves about one pair in 98 together.
      assertThat(new HashSet<>(segments)).hasSize(98);
      assertThat(withParent).isBetween(850, 1200);
      assertThat(withPrevious).isBetween(850, 1200);
    }
  }

  @Test
  void theOrderIsTheSameEveryTime() {
    try (Graph first = GraphKind.SHUFFLED_TREE.build(3000);
        Graph second = GraphKind.SHUFFLED_TREE.build(3000)) {
      assertThat(offsets(first)).isEqualTo(offsets(second));
    }
  }

  private static List<Long> offsets(Graph graph) {
    return nodes(graph).stream().map(ref -> ref % Geometry.SEGMENT_BYTES).toList();
  }

  @ParameterizedTest
  @EnumSource
  void theFirstCycleStartsFromTheOtherEpochAndClosingLeavesNoMark(MarkBitmap bitmap) {
    List<Long> nodes;
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(3000)) {
      nodes = nodes(graph);
      int epoch = graph.beginCycle(bitmap);
      assertThat(nodes).allMatch(ref -> bitmap.get(ref) == MarkBitmap.otherEpoch(epoch));
    }
    assertThat(nodes)
        .allMatch(ref -> bitmap.get(ref) == MarkBitmap.UNMARKED && SnapshotCursors.of(ref) == 0);
  }
}
