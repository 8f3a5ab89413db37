package dev.gharial.lab.mark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.kernels.mark.MarkLoop;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VariantTest {
  @Test
  void everyVariantIsReadBackAsItIsPrinted() {
    assertThat(Variant.all(2))
        .hasSize(
            4 * (int) Stream.of(MarkLoop.values()).filter(MarkLoop::isAvailable).count() + 2 + 3)
        .doesNotHaveDuplicates()
        .contains(Variant.DEFAULT)
        .allMatch(variant -> Variant.parse(variant.toString()).equals(variant));
    assertThat(Variant.parseAll("default+c")).containsExactly(Variant.DEFAULT, Variant.C);
  }

  @ParameterizedTest
  @CsvSource({
    "plain, plain:0:edge:byte:1",
    "batch, batch:64:edge:byte:1",
    "batch:8:node, batch:8:node:byte:1",
    "c, c",
    "c-fifo, c-fifo:32:edge:byte:1",
    "c-fifo:16, c-fifo:16:edge:byte:1"
  })
  void partsLeftOffAreTheDefaults(String text, String whole) {
    assertThat(Variant.parse(text)).hasToString(whole);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "fast",
        "batch:-1",
        "batch:8:vertex",
        "batch:8:edge:bit",
        "batch:8:edge:byte:0",
        "batch:8:edge:byte:65",
        "batch:8:edge:byte:1:1",
        "c-fifo:8"
      })
  void aBadVariantIsNamed(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Variant.parse(text))
        .withMessageStartingWith("'" + text + "' is not a variant");
  }
}
