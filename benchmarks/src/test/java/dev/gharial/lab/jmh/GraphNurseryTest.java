package dev.gharial.lab.jmh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.evacuate.CopyLoop;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.EveryLayout;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.graphs.LazyTangle;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.mark.Compilers;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GraphNurseryTest {
  /** The share of the graph's bytes that each copier copies, after its thorough check. */
  private static List<Double> copied(Graph graph, CLibrary library, String into) {
    try (graph;
        GraphNursery nursery = new GraphNursery(graph, into)) {
      List<Side.Trial> trials = new ArrayList<>();
      Stream.of(CopyLoop.values()).map(nursery::inJava).forEach(trials::add);
      nursery.functionsInC().forEach(name -> trials.add(nursery.inC(library, name)));
      List<Double> shares = new ArrayList<>();
      for (Side.Trial trial : trials) {
        trial.run(false);
        trial.run(true);
        shares.add((double) nursery.copiedBytes() / graph.bytes());
      }
      return shares;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"to-space", "segments"})
  void everyCopierLeavesTheSameHeapRetainsLargeObjectsAndTakesShortCuts(String into) {
    try (CLibrary library = Compilers.load("evacuate")) {
      for (String name : List.of("tree", "list", "random")) {
        assertThat(copied(Graphs.load(name, 5000, line -> {}), library, into)).containsOnly(1.0);
      }
      assertThat(copied(GraphKind.WIDE_ARRAYS.build(9000), library, into))
          .allMatch(share -> share < 1);
      assertThat(copied(EveryLayout.build(), library, into)).allMatch(share -> share < 1);
      for (int seed = 0; seed < 40; seed++) {
        assertThat(copied(LazyTangle.build(seed, 3000), library, into))
            .allMatch(share -> share < 0.75);
      }
    }
  }

  @Test
  void theDigestSeesAWordATagAndSharing() {
    try (Graph graph = GraphKind.TREE.build(3)) {
      long root = graph.root(0);
      long left = Refs.field(root, 0);
      long right = Refs.field(root, 1);
      long word = Refs.field(Memory.load(left), 2);
      Memory.store(word, 0);
      Memory.store(Refs.field(Memory.load(right), 2), 0);
      List<Long> digests = new ArrayList<>();
      Runnable take = () -> digests.add(HeapDigest.of(left, 2, false));
      take.run();
      Memory.store(word, 1);
      take.run();
      Memory.store(word, 0);
      Memory.store(right, Memory.load(left));
      take.run();
      Memory.store(right, Memory.load(left) + 1);
      take.run();
      assertThat(digests).doesNotHaveDuplicates();
      assertThatThrownBy(() -> HeapDigest.of(left, 2, true)).hasMessageContaining("wrong space");
    }
  }
}
