package dev.gharial.runtime.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Geometry;
import org.junit.jupiter.api.Test;

class NurserySizingTest {
  private static final long MIB = 1 << 20;
  private static final long PLENTY = 1L << 40;

  private final NurserySizing two = new NurserySizing(4 * MIB, 2);

  @Test
  void growthIsSharedOutAndStaysBetweenTheLeastAndAQuarterOfWhatIsSpare() {
    two.growTo(64 * MIB, PLENTY);
    assertThat(two.eachBytes()).isEqualTo(32 * MIB);
    two.growTo(64 * MIB, 80 * MIB);
    assertThat(two.totalBytes()).isEqualTo(20 * MIB);
    two.growTo(0, PLENTY);
    assertThat(two.eachBytes()).isEqualTo(4 * MIB);
  }

  @Test
  void suggestionLeavesRoomForWhatSurvives() {
    two.suggest(96 * MIB, 4 * MIB, PLENTY);
    assertThat(two.totalBytes()).isEqualTo(64 * MIB);
    two.suggest(96 * MIB, 0, 120 * MIB);
    assertThat(two.totalBytes()).isEqualTo(20 * MIB);
    two.suggest(-MIB, 0, PLENTY);
    assertThat(two.eachBytes()).isEqualTo(4 * MIB);
  }

  @Test
  void pauseTargetOverridesTheRestButLeavesAChunk() {
    two.growTo(64 * MIB, PLENTY);
    two.limitTo(MIB + 100);
    assertThat(two.eachBytes()).isEqualTo(MIB / 2);
    two.limitTo(0);
    assertThat(two.eachBytes()).isEqualTo(Geometry.SEGMENT_BYTES);
  }
}
