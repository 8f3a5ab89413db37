package dev.gharial.runtime.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.options.SizingRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HeapSizingTest {
  private static final long MIB = 1 << 20;
  private static final long SECOND = 1L << 30;

  /** A rule that has seen these rates, in MiB a second. */
  private static HeapSizing balanced(double growth, long growing, long collecting) {
    HeapSizing sizing = HeapSizing.of(SizingRule.BALANCED, growth, 0);
    sizing.afterMajor(collecting * MIB, SECOND, growing * MIB, SECOND);
    return sizing;
  }

  @ParameterizedTest
  @EnumSource
  void firstGoalIsAMultipleOfTheLiveDataAndAtLeastTheLeast(SizingRule rule) {
    HeapSizing sizing = HeapSizing.of(rule, 3, 4 * MIB);
    sizing.afterMajor(0, 0, MIB, SECOND);
    assertThat(sizing.goalBytes(10 * MIB)).isEqualTo(30 * MIB);
    assertThat(sizing.goalBytes(MIB)).isEqualTo(4 * MIB);
  }

  @Test
  void balancedHeadroomDoublesWithFourTimesTheLiveDataOrTheGrowth() {
    assertThat(balanced(2, 64, 1024).headroomBytes(32 * MIB)).isEqualTo(32 * MIB);
    assertThat(balanced(2, 64, 1024).headroomBytes(128 * MIB)).isEqualTo(64 * MIB);
    assertThat(balanced(2, 256, 1024).headroomBytes(32 * MIB)).isEqualTo(64 * MIB);
    assertThat(balanced(2, 64, 4096).headroomBytes(32 * MIB)).isEqualTo(16 * MIB);
    assertThat(balanced(3, 64, 1024).headroomBytes(32 * MIB)).isEqualTo(64 * MIB);
  }

  @ParameterizedTest
  @EnumSource
  void ceilingLowersTheGoalButLeavesAnEighth(SizingRule rule) {
    HeapSizing sizing = HeapSizing.of(rule, 2, 64 * MIB);
    sizing.setCeiling(40 * MIB);
    assertThat(sizing.goalBytes(0)).isEqualTo(40 * MIB);
    assertThat(sizing.goalBytes(32 * MIB)).isEqualTo(40 * MIB);
    assertThat(sizing.goalBytes(80 * MIB)).isEqualTo(90 * MIB);
    sizing.setCeiling(Long.MAX_VALUE);
    assertThat(sizing.goalBytes(80 * MIB)).isEqualTo(160 * MIB);
  }

  @Test
  void shareOfAContainerLeavesRoomForOthersAndForCopying() {
    assertThat(ContainerShare.budgetBytes(100, 400)).isEqualTo(400);
    assertThat(ContainerShare.budgetBytes(100, -30)).isEqualTo(70);
    assertThat(ContainerShare.budgetBytes(100, -300)).isZero();
    assertThat(ContainerShare.ceilingBytes(400, 10)).isEqualTo(360);
    assertThat(ContainerShare.copiedCeilingBytes(400, 10, 0)).isEqualTo(180);
    assertThat(ContainerShare.copiedCeilingBytes(400, 10, 100)).isEqualTo(230);
  }

  @Test
  void idleHeapKeepsAnEighthAndFollowsWhenItWakes() {
    HeapSizing sizing = balanced(2, 0, 1024);
    assertThat(sizing.headroomBytes(32 * MIB)).isEqualTo(4 * MIB);
    sizing.afterMajor(1024 * MIB, SECOND, 96 * MIB, SECOND);
    assertThat(sizing.headroomBytes(32 * MIB)).isEqualTo(32 * MIB);
  }
}
