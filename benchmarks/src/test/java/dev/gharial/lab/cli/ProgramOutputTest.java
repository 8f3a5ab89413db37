package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ProgramOutputTest {
  private final StringWriter seen = new StringWriter();

  private PrintWriter buffered() {
    return new PrintWriter(new BufferedWriter(seen));
  }

  @Test
  void terminalSeesEachLineAsItEnds() throws IOException {
    ProgramOutput output = new ProgramOutput(buffered(), true);
    output.append("one");
    assertThat(seen.toString()).isEmpty();
    output.append(" two\n");
    assertThat(seen.toString()).isEqualTo("one two\n");
  }

  @Test
  void pipeSeesNothingUntilAnErrorWouldOvertakeIt() throws IOException {
    ProgramOutput output = new ProgramOutput(buffered(), false);
    output.append("one\n");
    assertThat(seen.toString()).isEmpty();
    output.errorsTo(buffered()).append("two");
    assertThat(seen.toString()).isEqualTo("one\ntwo");
  }
}
