package dev.gharial.lab.graphs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class GeneratorsTest {
  private static List<Long> children(long ref) {
    List<Long> children = new ArrayList<>();
    Closures.forEachSlot(ref, slot -> children.add(Refs.address(Memory.load(slot))));
    children.removeIf(child -> child == Refs.NULL);
    return children;
  }

  private static List<Long> depthFirst(long root) {
    Set<Long> seen = new LinkedHashSet<>();
    Deque<Long> pending = new ArrayDeque<>(List.of(Refs.address(root)));
    while (!pending.isEmpty()) {
      long next = pending.pop();
      if (seen.add(next)) {
        children(next).reversed().forEach(pending::push);
      }
    }
    return List.copyOf(seen);
  }

  @ParameterizedTest
  @EnumSource(GraphKind.class)
  void theRootLeadsToExactlyAsManyObjectsAsWereAskedFor(GraphKind kind) {
    for (int objects : new int[] {1, 2, 3, 4098, 4099, 4100}) {
      try (Graph graph = kind.build(objects)) {
        assertThat(graph.objects()).isEqualTo(objects);
        assertThat(depthFirst(graph.root(0))).hasSize(objects);
      }
    }
  }

  @Test
  void theListIsOneChainInAddressOrder() {
    try (Graph graph = GraphKind.LIST.build(3000)) {
      assertThat(depthFirst(graph.root(0))).isSorted().allMatch(at -> children(at).size() <= 1);
    }
  }

  @Test
  void theTreeIsCompleteAndLiesInDepthFirstOrder() {
    try (Graph graph = GraphKind.TREE.build(2047)) {
      assertThat(depthFirst(graph.root(0))).isSorted();
      assertThat(children(graph.root(0)))
          .map(at -> depthFirst(at).size())
          .containsExactly(1023, 1023);
    }
  }

  @Test
  void theRandomGraphHasThreeEdgesPerObjectAndFewAreShort() {
    try (Graph graph = GraphKind.RANDOM.build(3000)) {
      List<Long> lengths = new ArrayList<>();
      graph.forEachObject(at -> children(at).forEach(child -> lengths.add(Math.abs(child - at))));
      assertThat(lengths).hasSize(9000).filteredOn(bytes -> bytes <= 64).hasSizeLessThan(90);
      assertThat(graph.mayShare()).isTrue();
    }
  }

  @Test
  void wideArraysAreLargeObjectsFullOfLeavesAndLeaveNoMarkBehind() {
    List<Long> arrays;
    try (Graph graph = GraphKind.WIDE_ARRAYS.build(10_000)) {
      arrays = children(graph.root(0));
      assertThat(arrays).map(PointerArrays::length).containsExactly(4096, 4096, 1804);
      assertThat(arrays).allMatch(array -> (Spaces.of(array) & Spaces.IMMOVABLE) != 0);
      assertThat(children(arrays.getFirst())).allMatch(leaf -> children(leaf).isEmpty());
      graph.beginCycle(MarkBitmap.BYTE);
      assertThat(arrays).noneMatch(array -> MarkBitmap.BYTE.get(array) == MarkBitmap.UNMARKED);
    }
    assertThat(arrays).allMatch(array -> MarkBitmap.BYTE.get(array) == MarkBitmap.UNMARKED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"binary-trees", "cache", "fragment", "kv", "window"})
  void aWorkloadLeavesAboutAsManyObjectsAsWereAskedFor(String name) {
    long expected = name.equals("window") || name.equals("fragment") ? 4096 / 32 : 4096;
    try (Graph graph = Graphs.load("heap:" + name, 4096, line -> {})) {
      assertThat(graph.objects()).isBetween(expected * 9 / 10, expected * 11 / 10);
      assertThat(depthFirst(graph.root(0))).hasSize((int) graph.objects());
    }
  }

  @Test
  void aWorkloadsObjectsAreOldAndKeepTheirDistances() {
    try (Heap heap = Heap.open("--warm-up=off", "-A64k");
        Mutator mutator = heap.attach()) {
      long root = WorkloadHeap.leftBehind(Workloads.named("cache").orElseThrow(), 2000, mutator);
      List<Long> original = depthFirst(root);
      assertThat(original).allMatch(address -> Spaces.level(address) == SegmentPool.LEVEL);
      try (Graph graph = GraphBuilder.build(builder -> WorkloadHeap.copy(root, builder))) {
        long distance = graph.root(0) - root;
        assertThat(distance).isNotZero();
        assertThat(distance % Geometry.SEGMENT_BYTES).isZero();
        assertThat(depthFirst(graph.root(0))).map(at -> at - distance).isEqualTo(original);
      }
    }
  }

  @Test
  void theDumpOfJavacIsABigGraphWithArrays() {
    try (Graph graph = Graphs.load("javac", 1, line -> {})) {
      assertThat(graph.objects()).isGreaterThan(200_000);
      Set<String> types = new HashSet<>();
      graph.forEachObject(address -> types.add(graph.typeName(address)));
      assertThat(types).contains("com.sun.tools.javac.tree.JCTree$JCIdent", "primitive array");
    }
  }

  @Test
  void theCaptureOfGhcIsABigLazyGraphThatIsSavedOnce(@TempDir Path folder) throws IOException {
    assumeTrue(Graphs.missing(Graphs.GHC).isEmpty(), "GHC is not installed");
    Path file = Graphs.save(Graphs.GHC, folder);
    FileTime written = Files.getLastModifiedTime(file);
    assertThat(Files.getLastModifiedTime(Graphs.save(Graphs.GHC, folder))).isEqualTo(written);
    assertThat(folder.toFile().list()).containsExactly("ghc.heap");
    try (Graph graph = Graphs.load(file.toString(), 1, line -> {})) {
      assertThat(graph.objects()).isGreaterThan(1_000_000);
      assertThat(graph.isLazy()).isTrue();
    }
  }
}
