package dev.gharial.lab.studies;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class NoiseStudyTest {
  @Test
  void findsTheLongestGapBetweenTwoReadings() {
    var readings = Arrays.stream(new long[] {100, 101, 108, 109, 112, 999}).iterator();
    assertThat(NoiseStudy.longestGap(readings::nextLong, 12)).isEqualTo(7);
  }
}
