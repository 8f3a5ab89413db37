package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static dev.gharial.runtime.plan.HugeArrays.MAX_YOUNG_LENGTH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.runtime.nonmoving.Phase;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Arrays too long to be scanned in one pause. */
class HugeArrayTest extends SteppedHeap {
  private static final int HUGE = 8 * MAX_YOUNG_LENGTH + 3;

  private void requireFullOf(long value, long array) {
    assertThat(m.length(array)).isEqualTo(HUGE);
    assertThat(IntStream.range(0, HUGE).filter(i -> f.unbox(m.getElement(array, i)) == value))
        .hasSize(HUGE);
  }

  @Test
  void copyingCollectorScansAnArrayWhoseCardNumbersLookLikeLevels() {
    try (HeapFixture heap = new HeapFixture("--copying-gc")) {
      int array = heap.mutator.push(heap.mutator.newArray(5_000_000, Mutator.NULL));
      long box = heap.box(7);
      heap.mutator.setElement(heap.mutator.getRoot(array), 4_999_999, box);
      heap.mutator.collect();
      assertThat(heap.unbox(heap.mutator.getElement(heap.mutator.getRoot(array), 4_999_999)))
          .isEqualTo(7);
    }
  }

  @Test
  void onlyAnArrayAboveTheLimitIsBornOld() {
    with(
        "",
        () -> {
          assertThat(f.generationOf(m.newArray(MAX_YOUNG_LENGTH, NULL))).isEqualTo(-1);
          assertThat(f.generationOf(m.newArray(MAX_YOUNG_LENGTH + 1, NULL))).isEqualTo(1);
          assertThat(f.generationOf(m.newSmallArray(HUGE, NULL))).isEqualTo(1);
          assertThat(f.remembered()).isEmpty();
        });
    with("--copying-gc", () -> assertThat(f.generationOf(m.newArray(HUGE, NULL))).isEqualTo(-1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--eager-promotion=off"})
  void youngElementLeavesNoCardsBehind(String flags) {
    with(
        flags,
        () -> {
          long array = m.newArray(HUGE, f.box(5));
          assertThat(f.remembered()).isEmpty();
          assertThat(m.rootCount()).isZero();
          requireFullOf(5, array);
        });
  }

  @EachCollector
  void arrayKeepsItsElementAndIsFreedWhenDropped(String flags) {
    with(
        flags,
        () -> {
          long live = f.liveBytesAfterCollecting();
          m.push(m.newArray(HUGE, f.box(5)));
          assertThat(f.liveBytesAfterCollecting() - live).isGreaterThan(8L * HUGE);
          requireFullOf(5, m.pop());
          assertThat(f.liveBytesAfterCollecting()).isEqualTo(live);
        });
  }

  @Test
  void arrayBornDuringMarkingOutlivesTheCycle() {
    with(
        "",
        () -> {
          m.push(f.box(5));
          m.collect();
          f.cycles.startMarking();
          m.push(m.newArray(HUGE, m.pop()));
          f.cycles.finish();
          m.collect();
          requireFullOf(5, m.pop());
        });
  }

  @Test
  void snapshotMayFindAnArrayHalfFilled() {
    with(
        "-O1m",
        () -> {
          int array = m.push(m.newArray(HUGE, f.box(5)));
          assertThat(f.cycles.phase()).isEqualTo(Phase.PREPARING);
          f.cycles.finish();
          assertThat(f.isMarked(root(array))).isTrue();
          requireFullOf(5, root(array));
        });
  }

  @Test
  void deadArraysMakeRoomAndOneThatCannotFitIsRefused() {
    with(
        "-M16m",
        () -> {
          for (int i = 0; i < 30; i++) {
            m.newArray(HUGE, NULL);
          }
          assertThatThrownBy(() -> m.newArray(10 * HUGE, NULL))
              .isInstanceOf(HeapExhaustedException.class);
          assertThat(m.rootCount()).isZero();
          requireFullOf(5, m.newArray(HUGE, f.box(5)));
        });
  }

  @EachCollector
  void longSmallArrayHasCardsAndStaysSmall(String flags) {
    with(
        flags,
        () -> {
          int array = m.push(m.newSmallArray(PointerArrays.MAX_PLAIN_LENGTH + 1, NULL));
          m.collect();
          m.freeze(root(array));
          assertThat(m.isFrozen(root(array))).isTrue();
          assertThat(m.kindOf(root(array))).isEqualTo(ObjectKind.SMALL_ARRAY);
          m.thaw(root(array));
          long box = f.box(9);
          m.setElement(root(array), 4000, box);
          assertThat(f.remembered())
              .hasSize(flags.equals("-G1") ? 0 : 1)
              .allMatch(entry -> entry == PointerArrays.slice(root(array), 500));
          m.collectMinor();
          assertThat(f.unbox(m.getElement(root(array), 4000))).isEqualTo(9);
          assertThat(m.kindOf(root(array))).isEqualTo(ObjectKind.SMALL_ARRAY);
        });
  }

  @Test
  void longSmallArrayStaysSmallInARegionAndItsFile(@TempDir Path folder) {
    with(
        "",
        () -> {
          CompactRegions regions = m.compactRegions();
          int region = m.push(regions.create());
          long array = m.newSmallArray(HUGE, f.box(5));
          m.freeze(array);
          long copy = regions.addWithSharing(root(region), array);
          assertThat(m.kindOf(copy)).isEqualTo(ObjectKind.SMALL_ARRAY);
          regions.save(copy, folder.resolve("region"));
          long loaded = regions.load(folder.resolve("region"));
          assertThat(m.kindOf(loaded)).isEqualTo(ObjectKind.SMALL_ARRAY);
          requireFullOf(5, loaded);
        });
  }
}
