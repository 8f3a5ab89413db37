package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** The limit of {@code -M}. */
@ParameterizedClass
@ValueSource(strings = {"-G1", "--copying-gc", "--copying-gc -G3", "-G2", "-G3 --bitmap=atomic"})
class ExhaustionTest {
  private static final long LIMIT = 16 << 20;
  private static final Shape CONS = Shape.of("Cons", 2, 0);

  @Parameter String flags;

  private HeapFixture open() {
    return new HeapFixture("--prefault=on " + "-M16m " + flags);
  }

  /** Fills the heap with a list of byte arrays, and leaves it on top of the root stack. */
  private static void fill(HeapFixture f, int objectBytes) {
    Mutator m = f.mutator;
    int list = m.push(NULL);
    assertThatThrownBy(
            () -> {
              for (long bytes = 0; bytes <= LIMIT; bytes += objectBytes) {
                long head = m.newBytes(objectBytes, (byte) 9);
                m.setRoot(list, m.construct(CONS, head, m.getRoot(list)));
              }
            })
        .isInstanceOf(HeapExhaustedException.class)
        .hasMessageContaining("-M16m")
        .hasMessageNotContaining("\n");
  }

  @Test
  void heapIsIntactAfterExhaustionAndUsableOnceRootsAreDropped() {
    try (HeapFixture f = open()) {
      Mutator m = f.mutator;
      int kept = m.push(f.list(1000));
      for (int objectBytes : new int[] {200, 20_000, 200}) {
        fill(f, objectBytes);
        assertThat(f.statistics().liveBytes()).isGreaterThan(LIMIT / 4);
        assertThat(m.getByte(m.getPointer(m.pop(), 0), objectBytes - 1)).isEqualTo((byte) 9);
        assertThat(f.lengthOf(f.list(50_000))).isEqualTo(50_000);
      }
      assertThat(f.lengthOf(m.getRoot(kept))).isEqualTo(1000);
      assertThat(f.statistics().peakHeapBytes()).isLessThanOrEqualTo(LIMIT);
    }
  }

  @Test
  void garbageManyTimesTheLimitIsNotExhaustion() {
    try (HeapFixture f = open()) {
      Mutator m = f.mutator;
      int window = m.push(m.newArray(2000, NULL));
      for (int i = 0; i < 60_000; i++) {
        long message = m.newBytes(i % 100 == 0 ? 50_000 : 1000, (byte) 0);
        m.setElement(m.getRoot(window), i % 2000, message);
      }
      assertThat(f.statistics().allocatedBytes()).isGreaterThan(4 * LIMIT);
      assertThat(f.statistics().peakHeapBytes()).isLessThanOrEqualTo(LIMIT);
    }
  }

  @Test
  void hugeRequestsAreRefusedWithoutGrowingTheHeap() {
    try (HeapFixture f = open()) {
      Mutator m = f.mutator;
      int kept = m.push(f.box(3));
      assertThatThrownBy(() -> m.newBytes(LIMIT, (byte) 0))
          .isInstanceOf(HeapExhaustedException.class);
      assertThatThrownBy(() -> m.newArray(Integer.MAX_VALUE, m.getRoot(kept)))
          .isInstanceOf(HeapExhaustedException.class);
      assertThatThrownBy(() -> m.newSmallArray(Integer.MAX_VALUE, NULL))
          .isInstanceOf(HeapExhaustedException.class);
      assertThatThrownBy(() -> m.newBytes(Long.MAX_VALUE, (byte) 0))
          .isInstanceOf(IllegalArgumentException.class);

      assertThat(m.rootCount()).isEqualTo(1);
      assertThat(f.unbox(m.pop())).isEqualTo(3);
      assertThat(f.statistics().peakHeapBytes()).isLessThanOrEqualTo(LIMIT);
    }
  }

  @Test
  void largeObjectThatFitsNoHoleIsPaidForWithTheHoles() {
    try (HeapFixture f = open()) {
      Mutator m = f.mutator;
      fill(f, 100_000);
      long cons = m.getRoot(0);
      for (int i = 0; cons != NULL; i++) {
        m.setPointer(cons, 0, i % 8 == 0 ? m.getPointer(cons, 0) : NULL);
        cons = m.getPointer(cons, 1);
      }

      m.push(m.newBytes(8 << 20, (byte) 0));
      assertThatThrownBy(() -> m.newBytes(6 << 20, (byte) 0))
          .isInstanceOf(HeapExhaustedException.class);
      m.popTo(0);
      assertThat(m.byteLength(m.newBytes(1 << 20, (byte) 0))).isEqualTo(1 << 20);
      assertThat(f.statistics().peakHeapBytes()).isLessThanOrEqualTo(LIMIT);
    }
  }
}
