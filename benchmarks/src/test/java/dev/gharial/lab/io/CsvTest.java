package dev.gharial.lab.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class CsvTest {
  @Test
  void separatorsAndQuotesAreQuoted() {
    assertThat(Csv.row(List.of("a", "b,c", "say \"d\"", "e\nf", "")))
        .isEqualTo("a,\"b,c\",\"say \"\"d\"\"\",\"e\nf\",\r\n");
  }

  @Test
  void textThatStartsLikeAFormulaGetsAnApostrophe() {
    assertThat(Csv.row(List.of("=1+1", "+1", "-A4m", "@x", "\tx", "\rx", "a=b")))
        .isEqualTo("'=1+1,'+1,'-A4m,'@x,'\tx,\"'\rx\",a=b\r\n");
  }

  @Test
  void numbersArePlainDecimalsAndMissingOnesAreEmpty() {
    assertThat(Csv.row(Arrays.asList(-1.5, 1e-7, 2e10, Long.MAX_VALUE, 0.0, Double.NaN, null)))
        .isEqualTo("-1.5,0.0000001,20000000000,9223372036854775807,0,,\r\n");
  }
}
