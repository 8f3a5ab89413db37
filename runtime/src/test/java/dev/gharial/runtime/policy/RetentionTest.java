package dev.gharial.runtime.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetentionTest {
  private static final long MIB = 1 << 20;
  private static final long RESERVE = 8 * MIB;

  private final Retention retention = new Retention(4, RESERVE, 0);

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 9})
  void surplusHalvesInAsManyMajorCollectionsAsTheFactorSays(int factor) {
    Retention policy = new Retention(factor, RESERVE, 0);
    long needed = 100 * MIB + RESERVE;
    long peak = policy.afterMajor(800 * MIB, 100 * MIB, 800 * MIB);
    long kept = peak;
    for (int i = 0; i < factor; i++) {
      kept = policy.afterMajor(50 * MIB, 100 * MIB, kept);
    }
    assertThat(kept - needed).isCloseTo((peak - needed) / 2, within(100L));
  }

  @Test
  void demandThatVariesALittleKeepsItsPeak() {
    for (int i = 0; i < 100; i++) {
      long demand = (i % 20 == 0 ? 500 : 450) * MIB;
      assertThat(retention.afterMajor(demand, 200 * MIB, 500 * MIB)).isGreaterThan(500 * MIB);
    }
  }

  @Test
  void repeatedRequestKeepsOnlyWhatWasFreeBeforeAndUsedAgain() {
    long floor = 100 * MIB + RESERVE;
    assertThat(request(100, 100, false)).isEqualTo(floor);
    assertThat(request(900, 900, true)).as("nothing was free before").isEqualTo(floor);
    assertThat(request(100, 900, true)).as("nothing was used again").isEqualTo(floor);
    assertThat(request(180, 900, true)).isEqualTo(floor + 90 * MIB);
    assertThat(request(180, 900, false)).isEqualTo(floor);
  }

  private long request(long demandMebibytes, long heldMebibytes, boolean repeated) {
    retention.afterMajor(demandMebibytes * MIB, 200 * MIB, heldMebibytes * MIB);
    return retention.afterRequest(100 * MIB, heldMebibytes * MIB, repeated);
  }

  @Test
  void idleHeapForgetsItsPeakAndThenSinksToTheFloor() {
    retention.afterMajor(900 * MIB, 200 * MIB, 900 * MIB);
    long kept = retention.whileIdle(100 * MIB, 900 * MIB);
    assertThat(kept).isBetween(180 * MIB, 200 * MIB);
    for (int i = 0; i < 30; i++) {
      kept = retention.whileIdle(100 * MIB, kept);
    }
    assertThat(kept).isEqualTo(100 * MIB + RESERVE);
  }
}
