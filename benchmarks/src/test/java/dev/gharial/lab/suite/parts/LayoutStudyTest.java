package dev.gharial.lab.suite.parts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.SizeClasses;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayoutStudyTest {
  @Test
  void sizesAreThoseOfTheManualBesideTheJvms() {
    List<LayoutProbe.Sizes> sizes = LayoutProbe.measure();
    assertThat(sizes)
        .extracting(LayoutProbe.Sizes::gharialBytes)
        .containsExactly(16L, 24L, 24L, 48L, 16L, 152L, 120L);
    assertThat(sizes.getLast().javaBytes()).isBetween(112L, 128L);
  }

  @Test
  void denseClassesWasteAboutAnEighthWherePowersOfTwoWasteHalf() {
    int message = SizeClasses.DENSE.classOf(1040);
    assertThat(LayoutStudy.wastePercent(SizeClasses.POWERS_OF_TWO, message).max())
        .isGreaterThan(49);
    for (int sizeClass = 0; sizeClass < SizeClasses.DENSE.count(); sizeClass++) {
      assertThat(LayoutStudy.wastePercent(SizeClasses.DENSE, sizeClass).max()).isBetween(0.0, 17.0);
    }
  }
}
