package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.mark.MarkBitmap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who writes the marks of the non-moving heap, and when they go. */
class MarksTest extends SteppedHeap {
  private static int markOf(long ref) {
    return MarkBitmap.BYTE.get(Refs.address(ref));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void promotionWritesNoMark(boolean duringAMark) {
    with(
        "--bitmap=byte --aging=off",
        () -> {
          if (duringAMark) {
            f.cycles.startMarking();
          }
          m.push(f.list(100));
          m.collectMinor();
          assertThat(f.lengthOf(root(0))).isEqualTo(100);
          for (long link = root(0); link != NULL; link = m.getPointer(link, 0)) {
            assertThat(f.generationOf(link)).isEqualTo(1);
            assertThat(markOf(link)).isEqualTo(MarkBitmap.UNMARKED);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void markOfADeadCellIsGoneBeforeItsEpochComesRound(boolean segmentIsBeingFilled) {
    with(
        "--bitmap=byte --aging=off",
        () -> {
          m.push(f.box(1));
          m.push(f.box(2));
          m.collect();
          long dead = m.pop();
          if (segmentIsBeingFilled) {
            m.push(f.box(3));
            m.collectMinor();
            assertThat(Geometry.segmentOf(root(1))).isEqualTo(Geometry.segmentOf(dead));
          }
          assertThat(markOf(dead)).isNotEqualTo(MarkBitmap.UNMARKED);
          m.collect();
          assertThat(markOf(dead)).isEqualTo(MarkBitmap.UNMARKED);
        });
  }
}
