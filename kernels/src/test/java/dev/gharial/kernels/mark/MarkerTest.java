package dev.gharial.kernels.mark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.RandomGraph;
import dev.gharial.kernels.Scratch;
import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MarkerTest {
  private static final int EPOCH = MarkBitmap.FIRST_EPOCH;

  record Variant(MarkLoop loop, int depth, Enqueue enqueue, MarkBitmap bitmap) {
    Marker newMarker(Scratch chunks) {
      return loop.newMarker(depth, enqueue, bitmap, chunks);
    }
  }

  static List<Variant> variants() {
    List<Variant> variants = new ArrayList<>();
    for (Enqueue enqueue : Enqueue.values()) {
      for (MarkBitmap bitmap : MarkBitmap.values()) {
        for (MarkLoop loop : MarkLoop.values()) {
          for (int depth : loop.defaultDepth() == 0 ? List.of(0) : List.of(1, 3, 7, 32, 100, 600)) {
            variants.add(new Variant(loop, depth, enqueue, bitmap));
          }
        }
      }
    }
    return variants;
  }

  private static int callsToDrain(Marker marker, int budget) {
    int calls = 1;
    while (!marker.drain(budget)) {
      calls++;
    }
    return calls;
  }

  @ParameterizedTest
  @MethodSource("variants")
  void marksExactlyWhatIsReachableInEachEpochWhateverTheBudget(Variant variant) {
    RandomGraph graph = new RandomGraph(variant.depth(), 3000);
    graph.segments.forEach(each -> SnapshotCursors.set(each, each + Geometry.SEGMENT_BYTES));
    Set<Integer> reachable = graph.reachable();
    assertThat(reachable).hasSizeBetween(300, 2700);
    Marker marker = variant.newMarker(new Scratch());

    int epoch = EPOCH;
    for (int budget : new int[] {Integer.MAX_VALUE, 1, 5}) {
      marker.begin(epoch);
      IntStream.of(graph.roots).forEach(root -> marker.push(graph.refOf(root)));
      int calls = callsToDrain(marker, budget);

      assertThat(withMark(graph, variant.bitmap(), epoch)).isEqualTo(reachable);
      assertThat(marker.markedObjects()).isEqualTo(reachable.size());
      assertThat(marker.markedBytes()).isEqualTo(graph.bytesOf(reachable));
      assertThat(calls > 1).as("stopped for the budget").isEqualTo(budget < Integer.MAX_VALUE);
      epoch = MarkBitmap.otherEpoch(epoch);
    }
  }

  private static Set<Integer> withMark(RandomGraph graph, MarkBitmap bitmap, int mark) {
    return IntStream.range(0, graph.nodes.size())
        .filter(node -> bitmap.get(graph.nodes.get(node).address()) == mark)
        .boxed()
        .collect(Collectors.toSet());
  }

  @ParameterizedTest
  @MethodSource("variants")
  void aboveTheSnapshotCursorOnlyObjectsWithTheOldMarkAreEntered(Variant variant) {
    long below = Scratch.segment();
    long fresh = below + 16;
    long survivor = below + 32;
    SnapshotCursors.set(below, fresh);
    ByteArrays.initialize(below, 0);
    ByteArrays.initialize(survivor, 0);
    Memory.store(fresh, -1);
    MarkBitmap bitmap = variant.bitmap();
    bitmap.set(survivor, MarkBitmap.otherEpoch(EPOCH));
    List<Long> cells = List.of(below, fresh, survivor);
    assertThat(cells).map(cell -> bitmap.survives(cell, EPOCH)).containsExactly(false, true, false);

    Marker marker = variant.newMarker(new Scratch());
    marker.begin(EPOCH);
    cells.forEach(marker::push);
    List.of(Refs.NULL, Refs.VACANT, Scratch.segment()).forEach(marker::push);
    callsToDrain(marker, 100);

    assertThat(marker.markedObjects()).isEqualTo(2);
    assertThat(cells).map(bitmap::get).containsExactly(EPOCH, MarkBitmap.UNMARKED, EPOCH);
    assertThat(cells).allMatch(cell -> bitmap.survives(cell, EPOCH));
  }

  @ParameterizedTest
  @MethodSource("variants")
  void fieldsAroundAWatchedOneAreMarkedOnceAndAYoungOneIsPassedOver(Variant variant) {
    long holder = Scratch.segment();
    long[] leaves = {holder + 48, holder + 64, holder + 80, holder + 96};
    Memory.store(holder, InfoTables.pointersFirst("Holder", ClosureType.CONSTRUCTOR, 0, 4, 0));
    for (int i = 0; i < leaves.length; i++) {
      ByteArrays.initialize(leaves[i], 0);
      Memory.store(Refs.field(holder, i), leaves[(i + 3) % 4]);
    }
    SnapshotCursors.set(holder, leaves[3]);
    variant.bitmap().set(leaves[1], MarkBitmap.WATCHED);

    Marker marker = variant.newMarker(new Scratch());
    marker.begin(EPOCH);
    marker.push(holder);
    callsToDrain(marker, 100);

    assertThat(marker.markedObjects()).isEqualTo(4);
    assertThat(marker.markedBytes()).isEqualTo(40 + 3 * 16);
    assertThat(variant.bitmap().get(leaves[3])).isEqualTo(MarkBitmap.UNMARKED);
    assertThat(List.of(marker.pollWatched(), marker.pollWatched())).containsExactly(leaves[1], 0L);
  }

  @ParameterizedTest
  @MethodSource("variants")
  void longArrayIsMarkedInChunks(Variant variant) {
    int length = 20_001;
    long array = Scratch.take(PointerArrays.cardedBytes(length));
    long leaves = Scratch.take(16L * length);
    PointerArrays.initialize(array, PointerArrays.ARRAY, length, Refs.NULL);
    variant.bitmap().set(array, MarkBitmap.otherEpoch(EPOCH));
    for (int i = 0; i < length; i++) {
      long leaf = leaves + 16L * i;
      ByteArrays.initialize(leaf, 0);
      SnapshotCursors.set(Geometry.segmentOf(leaf), leaf + 16);
      Memory.store(PointerArrays.slot(array, i), leaf);
    }
    Scratch chunks = new Scratch();
    Marker marker = variant.newMarker(chunks);
    marker.begin(EPOCH);
    marker.push(array);

    assertThat(marker.drain(1000)).isFalse();
    assertThat(marker.markedObjects()).isLessThan(2000);
    callsToDrain(marker, 1000);
    assertThat(marker.markedObjects()).isEqualTo(length + 1);
    // All the elements at once would fill 40.
    assertThat(chunks.mostChunksLent()).isLessThanOrEqualTo(4 + variant.depth() / 100);
  }
}
