package dev.gharial.lab.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.graphs.EveryLayout;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.run.RunPlan;
import dev.gharial.lab.run.RunResult;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
  private static final int OBJECTS = 10_000;
  private static final int OPERATIONS = 2000;
  private static final int NODE_BYTES = 32;

  private static Replay load(String graph) {
    Replay replay = new Replay(graph);
    replay.load(OBJECTS, line -> {});
    return replay;
  }

  private static RunResult run(Replay replay, int size, long seed, int mutators, String flags) {
    HeapOptions options = HeapOptions.parse(("--warm-up=off -A64k -O128k " + flags).split(" "));
    return new RunPlan(replay, size, seed, mutators, options, null).run(null).result();
  }

  private static Blueprint blueprint(Graph graph) {
    try (graph) {
      return new Blueprint(graph);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"random", "list", "wide-arrays", "heap:kv", "heap:window"})
  void checksumIsTheSameUnderEveryCollector(String graph) {
    Replay replay = load(graph);
    String checksum = run(replay, OPERATIONS, 1, 1, "--copying-gc --checked").checksum();
    for (String flags :
        List.of("--nonmoving-gc -DS", "--bitmap=atomic --poison", "-G1", "-G3 --copying-gc")) {
      assertThat(run(replay, OPERATIONS, 1, 1, flags).checksum()).as(flags).isEqualTo(checksum);
    }
    assertThat(run(replay, OPERATIONS, 1, 2, "-N2 --poison").checksum()).isEqualTo(checksum);
    assertThat(run(replay, OPERATIONS, 2, 1, "-G2").checksum()).isNotEqualTo(checksum);
    assertThat(run(replay, OPERATIONS + 1, 1, 1, "-G2").checksum()).isNotEqualTo(checksum);
  }

  @Test
  void operationsAllocateTheirPiecesWhileTheLiveDataStaysLevel() {
    RunResult result = run(load("random"), OPERATIONS, 0, 1, "--copying-gc");
    long replaced = (long) OPERATIONS * Replica.PIECE * NODE_BYTES;
    long live = (long) OBJECTS * NODE_BYTES;
    assertThat(result.allocatedBytes()).isBetween(replaced * 98 / 100, replaced);
    assertThat(result.majorCollections()).isGreaterThan(1);
    // The rest is the anchors, and a page of handles.
    assertThat(result.maxLiveBytes()).isBetween(live, live + 50_000);
    assertThat(result.liveObjects()).isEqualTo(OBJECTS);
  }

  @Test
  void buildingAndTheTimedCollectionAreInNoOtherFigure() {
    RunResult result = run(load("tree"), 1, 0, 1, "--copying-gc --prefault=off");
    assertThat(result.minorCollections() + result.majorCollections()).isZero();
    assertThat(result.pauseCount()).isZero();
    assertThat(result.copiedBytes()).isZero();
    assertThat(result.fullCollectionMs()).isPositive();
  }

  @Test
  void everyLayoutKeepsItsSize() {
    Graph graph = EveryLayout.build();
    long bytes = graph.bytes();
    Blueprint blueprint = blueprint(graph);
    try (Heap heap = Heap.open("--warm-up=off", "--checked");
        Mutator mutator = heap.attach()) {
      long roots = mutator.getElement(Replica.build(blueprint, mutator), 0);
      assertThat(Replica.verify(blueprint, mutator, roots)).isNotZero();
      // The rest is the table, and the array of roots.
      assertThat(heap.statistics().allocatedBytes()).isBetween(bytes, bytes + 512);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lostObjectOrLostSharingIsNoticed(boolean sharing) {
    Blueprint blueprint = blueprint(Graphs.load("random", OBJECTS, line -> {}));
    try (Heap heap = Heap.open("--warm-up=off");
        Mutator mutator = heap.attach()) {
      long roots = mutator.getElement(Replica.build(blueprint, mutator), 0);
      long node = mutator.getElement(roots, 0);
      // The first fields make a ring, so the others lead to objects that are shared.
      mutator.setPointer(node, sharing ? 1 : 0, sharing ? node : Mutator.NULL);
      assertThatThrownBy(() -> Replica.verify(blueprint, mutator, roots))
          .hasMessageContaining("lost or changed object");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"list", "tree", "wide-arrays"})
  void fewObjectsAreAnchors(String graph) {
    assertThat(blueprint(Graphs.load(graph, OBJECTS, line -> {})).anchors)
        .isBetween(1, 1 + OBJECTS / Blueprint.REACH);
  }
}
