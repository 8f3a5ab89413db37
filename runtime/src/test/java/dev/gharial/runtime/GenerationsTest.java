package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.HeapFixture.LINK_BYTES;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.PointerArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What both collectors promise about promotion, remembered sets and growth. */
@ParameterizedClass
@ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
class GenerationsTest {
  @Parameter String collector;

  private HeapFixture open(String flags) {
    return new HeapFixture(collector + " " + flags);
  }

  @Test
  void agingKeepsSurvivorYoungForOneCollection() {
    try (HeapFixture f = open("--aging=on")) {
      int root = f.mutator.push(f.box(1));
      f.mutator.collectMinor();
      assertThat(f.generationOf(f.mutator.getRoot(root))).isZero();
      f.mutator.collectMinor();
      assertThat(f.generationOf(f.mutator.getRoot(root))).isEqualTo(1);
    }
  }

  @Test
  void withoutAgingSurvivorIsPromotedAtOnce() {
    try (HeapFixture f = open("--aging=off")) {
      f.mutator.push(f.box(1));
      f.mutator.collectMinor();
      assertThat(f.generationOf(f.mutator.pop())).isEqualTo(1);
    }
  }

  @Test
  void automaticAgingStopsCopyingTwiceWhenEverythingSurvives() {
    assertThat(copiedForLongList("--aging=auto"))
        .isLessThan(copiedForLongList("--aging=on") * 2 / 3);
  }

  private long copiedForLongList(String flags) {
    try (HeapFixture f = open("-O1g " + flags)) {
      f.list(300_000);
      return f.statistics().copiedBytes();
    }
  }

  @Test
  void eagerPromotionSendsReferentsAsFarAsTheirHolder() {
    assertThat(generationUnderOldHolder("--eager-promotion=on")).isEqualTo(2);
    assertThat(generationUnderOldHolder("--eager-promotion=off")).isZero();
  }

  private int generationUnderOldHolder(String flags) {
    try (HeapFixture f = open("-G3 -DS --aging=on " + flags)) {
      Mutator m = f.mutator;
      int holder = m.push(m.allocate(LINK));
      m.collect();
      long list = f.list(2);
      m.setPointer(m.getRoot(holder), 0, list);
      m.collectMinor();
      return f.generationOf(m.getPointer(m.getPointer(m.getRoot(holder), 0), 0));
    }
  }

  @Test
  void objectIsRememberedOnceAndOnlyWhileItPointsToYoungerOne() {
    try (HeapFixture f = open("--aging=on")) {
      Mutator m = f.mutator;
      int root = m.push(m.newVariable(NULL));
      m.collect();
      long variable = m.getRoot(root);
      m.setVariable(variable, variable);
      assertThat(f.remembered()).isEmpty();

      m.setVariable(variable, f.box(1));
      m.setVariable(variable, f.box(2));
      assertThat(f.remembered()).containsExactly(variable);
      m.collectMinor();
      assertThat(f.remembered()).containsExactly(variable);
      m.collectMinor();
      assertThat(f.remembered()).isEmpty();
      assertThat(f.unbox(m.getVariable(variable))).isEqualTo(2);
    }
  }

  @Test
  void onlyWrittenCardsAreRemembered() {
    try (HeapFixture f = open("")) {
      Mutator m = f.mutator;
      m.push(m.newArray(100_000, NULL));
      m.collect();
      long array = m.getRoot(0);
      long young = f.box(5);
      // Not the constant, so that this fails if cards grow.
      int card = 8;
      for (int index : new int[] {0, card - 1, 7 * card, 99_999}) {
        m.setElement(array, index, young);
      }

      assertThat(f.remembered())
          .containsExactlyInAnyOrder(
              PointerArrays.slice(array, 0),
              PointerArrays.slice(array, 7),
              PointerArrays.slice(array, 99_999 / card));
      m.collectMinor();
      assertThat(f.remembered()).isEmpty();
      assertThat(f.unbox(m.getElement(array, 99_999))).isEqualTo(5);
    }
  }

  @Test
  void largeObjectsNeverMove() {
    try (HeapFixture f = open("-G3 -DS")) {
      Mutator m = f.mutator;
      long[] refs = {
        m.getRoot(m.push(m.newBytes(3300, (byte) 1))),
        m.getRoot(m.push(m.newArray(500, NULL))),
        m.getRoot(m.push(m.newSmallArray(500, NULL))),
        m.getRoot(m.push(m.allocate(Shape.of("Large", 250, 250))))
      };
      m.collectMinor();
      m.collectMinor();
      m.collect();
      m.collect();

      assertThat(new long[] {m.getRoot(0), m.getRoot(1), m.getRoot(2), m.getRoot(3)})
          .isEqualTo(refs);
      assertThat(f.statistics().copiedBytes()).isZero();
    }
  }

  @Test
  void millionLinkListIsTracedWithoutRecursion() {
    try (HeapFixture f = open("-A32m --prefault=off")) {
      f.mutator.push(f.list(1_000_000));
      assertThat(f.liveBytesAfterCollecting()).isEqualTo(1_000_000 * LINK_BYTES);
      assertThat(f.lengthOf(f.mutator.pop())).isEqualTo(1_000_000);
    }
  }

  @Test
  void wideArrayIsTracedWithoutRecursion() {
    int width = 500_000;
    try (HeapFixture f = open("-A16m --prefault=off")) {
      Mutator m = f.mutator;
      int array = m.push(m.newArray(width, NULL));
      for (int i = 0; i < width; i++) {
        long link = m.construct(LINK, NULL, i);
        m.setElement(m.getRoot(array), i, link);
      }
      assertThat(f.liveBytesAfterCollecting()).isGreaterThan(width * (LINK_BYTES + 8L));
      int same = 0;
      for (int i = 0; i < width; i++) {
        same += m.getWord(m.getElement(m.getRoot(array), i), 1) == i ? 1 : 0;
      }
      assertThat(same).isEqualTo(width);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4})
  void oldestGenerationIsCollectedOnceItHasGrownByTheFactor(int factor) {
    try (HeapFixture f =
        open("--collector-thread=off --aging=off --pacing=growth -O0 -F" + factor)) {
      f.mutator.push(f.list(50_000));
      long live = f.liveBytesAfterCollecting();
      boolean[] due = {false};
      f.heap.onPause(
          (kind, start, nanos) -> due[0] |= kind == PauseKind.SNAPSHOT || kind == PauseKind.MAJOR);

      long size = live;
      while (!due[0] && size < 10 * live) {
        f.mutator.push(f.list(2000));
        f.mutator.collectMinor();
        f.mutator.pop();
        size += 2000 * LINK_BYTES;
      }

      assertThat((double) size / live).isBetween(factor - 0.1, factor + 0.2);
    }
  }
}
