package dev.gharial.lab.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CacheModelTest {
  /** L1 has two sets of two lines, L2 one set of four, L3 one of eight; a TLB has two entries. */
  private final CacheModel model =
      new CacheModel(
          new CacheGeometry(
              List.of(
                  cache(2, 2, 64),
                  cache(1, 4, 64),
                  cache(1, 8, 64),
                  cache(1, 2, 4096),
                  cache(1, 2, 2 << 20))));

  static CacheGeometry.Dimensions cache(int sets, int ways, int lineBytes) {
    return new CacheGeometry.Dimensions(sets, ways, lineBytes, "test");
  }

  private List<Long> missesOfLines(long... lines) {
    LongStream.of(lines).forEach(line -> model.access(64 * line, Region.OBJECT));
    Misses misses = model.takeMisses();
    return Stream.of(CacheLevel.values()).map(misses::at).toList();
  }

  @Test
  void sequentialWordsMissOnceForEachLineAndPage() {
    for (long address = 0; address < 3 * 4096; address += 8) {
      model.access(address, Region.OBJECT);
    }
    assertThat(missesOfLines()).containsExactly(192L, 192L, 192L, 3L, 1L);
  }

  @Test
  void threeLinesInTurnThrashASetOfTwoButFitTheNextLevel() {
    assertThat(missesOfLines(0, 2, 4, 0, 2, 4, 0, 2, 4)).containsExactly(9L, 3L, 3L, 1L, 1L);
  }

  @Test
  void theLeastRecentlyUsedLineIsEvicted() {
    // Line 4 evicts 2, and not 0, which came first; line 1 is in the other set.
    assertThat(missesOfLines(0, 2, 0, 1, 4).getFirst()).isEqualTo(4);
    assertThat(missesOfLines(0, 1, 4).getFirst()).isZero();
    assertThat(missesOfLines(2).getFirst()).isOne();
  }

  @Test
  void threePagesInTurnThrashOnlyTheSmallPageTlb() {
    assertThat(missesOfLines(0, 65, 128, 0, 65, 128)).containsExactly(3L, 3L, 3L, 6L, 1L);
  }

  @Test
  void setsNeedNotBeAPowerOfTwo() {
    SetCache cache = new SetCache(cache(3, 1, 64));
    assertThat(LongStream.of(0, 1, 2, 3, 1, 0).mapToObj(line -> cache.misses(64 * line)).toList())
        .containsExactly(true, true, true, true, false, true);
  }

  @Test
  void aPrefetchTakesTheMissAndItsFirstUseGivesTheDistance() {
    model.prefetch(0, Region.BITMAP);
    model.objectMarked();
    model.prefetch(8, Region.BITMAP);
    model.objectMarked();
    model.access(16, Region.BITMAP);
    model.access(16, Region.BITMAP);
    Misses misses = model.takeMisses();
    assertThat(misses.prefetchedAt(CacheLevel.L3, Region.BITMAP)).isOne();
    assertThat(misses.at(CacheLevel.L1)).isOne();
    assertThat(misses.usedPrefetches()).isOne();
    assertThat(misses.medianAhead()).isEqualTo(2);
  }

  @Test
  void aLinePrefetchedTooEarlyIsMissedAgain() {
    model.prefetch(0, Region.OBJECT);
    LongStream.of(2, 4).forEach(line -> model.access(64 * line, Region.STACK));
    model.access(0, Region.OBJECT);
    model.access(0, Region.OBJECT);
    Misses misses = model.takeMisses();
    assertThat(misses.demandedAt(CacheLevel.L1, Region.OBJECT)).isOne();
    assertThat(misses.demandedAt(CacheLevel.L2, Region.OBJECT)).isZero();
    assertThat(misses.usedPrefetches()).isZero();
  }

  @Test
  void onlyAnUnprefetchedL2MissIsChargedAndAMarksGoesToItsOwner() {
    model.prefetch(0, Region.OBJECT);
    model.access(0, Region.OBJECT);
    model.access(200, Region.OBJECT);
    model.access(640, Region.STACK);
    model.usingMarkOf(16);
    model.access(6400, Region.BITMAP);
    model.access(0, Region.OBJECT);
    assertThat(model.waitedFor()).containsExactly(16, 200);
  }
}
