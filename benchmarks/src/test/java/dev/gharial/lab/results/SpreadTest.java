package dev.gharial.lab.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class SpreadTest {
  @Test
  void medianIsTheMiddleSampleAndOutliersStayInTheRange() {
    assertThat(Spread.of(3, 900, 1)).isEqualTo(new Spread(3, 1, 900, 3));
  }

  @Test
  void evenCountGivesTheMeanOfTheMiddleTwo() {
    assertThat(Spread.of(8, 1, 2, 4).median()).isEqualTo(3);
  }

  @Test
  void noSamplesOrSamplesThatAreNotNumbersAreRefused() {
    assertThatThrownBy(() -> Spread.of()).hasMessageContaining("at least one");
    assertThatThrownBy(() -> Spread.of(1, Double.NaN, 2)).hasMessageContaining("finite");
  }

  @Test
  void textHasThreeDigitsAndNoExponent() {
    assertThat(Spread.of(0.00001234, 12.345, 12345.6).text()).isEqualTo("12.3 (0.0000123-12346)");
    assertThat(Spread.of(50).text()).isEqualTo("50");
  }
}
