package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.EveryLayout;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.graphs.LazyTangle;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MarkingTest {
  private static CLibrary library;

  @BeforeAll
  static void compile() {
    library = Compilers.load("mark");
  }

  @AfterAll
  static void unload() {
    if (library != null) {
      library.close();
    }
  }

  private static Tracer bind(Marking marking, Variant variant) {
    return variant.isC() ? marking.bind(variant, library) : marking.bind(variant);
  }

  private static void assertEachMarksAll(Graph graph) {
    try (graph;
        Marking marking = new Marking(graph)) {
      for (Variant variant : Variant.all(3)) {
        Tracer tracer = bind(marking, variant);
        assertThat(marking.time(variant, tracer, true)).isPositive();
        int epoch = graph.beginCycle(variant.marks());
        tracer.mark(epoch);
        assertThat(graph.countMarked(variant.marks(), epoch)).isEqualTo(graph.objects());
        assertThat(tracer.mark(epoch)).as("%s, again in one epoch", variant).isZero();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "shuffled-tree, 1",
    "shuffled-tree, 20000",
    "list, 33",
    "random, 5000",
    "wide-arrays, 5000",
    "heap:cache, 2000"
  })
  void everyVariantMarksTheWholeGraphInBothEpochs(String name, int objects) {
    assertEachMarksAll(Graphs.load(name, objects, line -> {}));
  }

  @Test
  void everyVariantMarksEveryLayoutAndALazyGraph() {
    assertEachMarksAll(EveryLayout.build());
    assertEachMarksAll(LazyTangle.build(1, 3000));
  }

  @Test
  void cAndJavaEvaluateTheSameSelectorsInEveryCycle() {
    try (Graph graph = LazyTangle.build(2, 3000);
        Marking marking = new Marking(graph)) {
      int before = selectors(graph).length;
      marking.time(Variant.DEFAULT, marking.bind(Variant.DEFAULT), false);
      long[] left = selectors(graph);
      assertThat(left.length).isBetween(1, before * 3 / 4);
      for (Variant variant : Variant.parseAll("c-plain+c-fifo+fifo:32:node+plain")) {
        marking.time(variant, bind(marking, variant), false);
        assertThat(selectors(graph)).as("%s", variant).isEqualTo(left);
      }
    }
  }

  private static long[] selectors(Graph graph) {
    LongStream.Builder all = LongStream.builder();
    graph.forEachObject(all);
    return all.build().filter(at -> Header.is(Memory.load(at), ClosureType.SELECTOR)).toArray();
  }

  @Test
  void theCLoopsMarkAnUnmarkedObjectOnlyBelowItsSnapshotCursor() {
    for (Variant loop : Variant.C_LOOPS) {
      try (Graph graph = GraphKind.SHUFFLED_TREE.build(1);
          Marking marking = new Marking(graph)) {
        Tracer tracer = marking.bind(loop, library);
        long address = Refs.address(graph.root(0));
        SnapshotCursors.set(address, address);
        assertThat(tracer.mark(MarkBitmap.FIRST_EPOCH)).isZero();
        SnapshotCursors.set(address, address + 32);
        assertThat(tracer.mark(MarkBitmap.FIRST_EPOCH)).isOne();
      }
    }
  }

  @Test
  void evenIdenticalVariantsRunTheirOwnCopiesOfTheKernel() throws ClassNotFoundException {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(1);
        Marking marking = new Marking(graph)) {
      ClassLoader one = marking.bind(Variant.DEFAULT).getClass().getClassLoader();
      ClassLoader other = marking.bind(Variant.DEFAULT).getClass().getClassLoader();
      String marker = Marker.class.getName();
      assertThat(List.of(one.loadClass(marker), other.loadClass(marker), Marker.class))
          .doesNotHaveDuplicates();
      assertThat(one.loadClass(Memory.class.getName())).isSameAs(Memory.class);
    }
  }

  @Test
  void markingLessThanTheGraphIsAFailure() {
    try (Graph graph = GraphKind.SHUFFLED_TREE.build(7);
        Marking marking = new Marking(graph)) {
      Memory.store(Refs.field(graph.root(0), 0), Refs.NULL);
      Variant plain = Variant.parse("plain");
      assertThatThrownBy(() -> marking.time(plain, marking.bind(plain), false))
          .hasMessageContainingAll("plain:0:edge:byte:1 marked 4 objects", "has 7");
    }
  }

  @Test
  void aMissingOrFailingCompilerIsOneLine(@TempDir Path folder) {
    assertThatThrownBy(() -> new CLibrary(List.of(folder.resolve("cc").toString()), "mark"))
        .hasMessageContainingAll("no C compiler", "apt install gcc")
        .satisfies(failure -> assertThat(failure.getStackTrace()).isEmpty());
    assertThatThrownBy(() -> new CLibrary(List.of("false"), "mark"))
        .hasMessage("'false' ended with status 1");
    assertThat(CLibrary.command(" clang  -m64 ")).containsExactly("clang", "-m64");
    assertThat(CLibrary.command("")).containsExactly("cc");
  }
}
