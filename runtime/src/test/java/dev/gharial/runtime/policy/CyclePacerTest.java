package dev.gharial.runtime.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.options.Pacing;
import org.junit.jupiter.api.Test;

class CyclePacerTest {
  private static final long MIB = 1 << 20;
  private static final long MILLI = 1_000_000;
  private static final long LIVE = 100 * MIB;
  private static final long NO_LIMIT = 1L << 40;

  private static CyclePacer pacer(Pacing pacing, long capacityBytes) {
    return new CyclePacer(new ProportionalSizing(2, 4 * MIB), pacing, MIB, capacityBytes, 0);
  }

  @Test
  void growthAloneStartsACycleAtTheGoal() {
    CyclePacer pacer = pacer(Pacing.GROWTH, NO_LIMIT);
    assertThat(pacer.isCycleDue(LIVE, 200 * MIB, 1000 * MILLI)).isFalse();
    assertThat(pacer.isCycleDue(LIVE, 201 * MIB, 0)).isTrue();
  }

  @Test
  void ratesStartASlowCycleEarlierButLeaveAQuarterOfTheGrowth() {
    CyclePacer pacer = pacer(Pacing.RATES, NO_LIMIT);
    pacer.beforeSnapshot(LIVE, 0);
    for (int i = 1; i <= 20; i++) {
      pacer.afterCollection(i * MILLI, LIVE, i * MIB);
    }
    assertThat(pacer.isCycleDue(LIVE, 160 * MIB, MILLI)).isFalse();
    assertThat(pacer.isCycleDue(LIVE, 160 * MIB, 20 * MILLI)).isTrue();
    assertThat(pacer.isCycleDue(LIVE, 124 * MIB, 1000 * MILLI)).isFalse();
  }

  @Test
  void cycleStartsHalfWayToTheLimitAtTheLatest() {
    CyclePacer pacer = pacer(Pacing.GROWTH, 140 * MIB);
    assertThat(pacer.isCycleDue(LIVE, 120 * MIB, 0)).isFalse();
    assertThat(pacer.isCycleDue(LIVE, 121 * MIB, 0)).isTrue();
  }

  @Test
  void mutatorWaitsOnceItHasOutrunTheHeadroom() {
    assertThat(waitsAfter(100, NO_LIMIT)).isZero();
    assertThat(waitsAfter(125, NO_LIMIT)).isEqualTo(0.5);
    assertThat(waitsAfter(400, NO_LIMIT)).isEqualTo(1);
  }

  @Test
  void mutatorWaitsHarderNearTheLimit() {
    assertThat(waitsAfter(25, 200 * MIB)).isZero();
    assertThat(waitsAfter(50, 200 * MIB)).isEqualTo(1);
    assertThat(waitsAfter(100, 200 * MIB)).isEqualTo(8);
  }

  private static double waitsAfter(long joinedMebibytes, long capacityBytes) {
    CyclePacer pacer = pacer(Pacing.GROWTH, capacityBytes);
    pacer.beforeSnapshot(LIVE, 0);
    pacer.afterCollection(MILLI, LIVE, joinedMebibytes * MIB);
    return pacer.waitsPerChunk();
  }
}
