package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One command line, run in this process. */
record Invocation(int status, String out, String err) {
  /** What the harness says of other work on the machine, which no test controls. */
  private static final Pattern BUSY =
      Pattern.compile("(?m)^([Ww]arning: other work kept|gharial: waiting for another lab) .*\\R");

  Invocation {
    out = BUSY.matcher(out).replaceAll("");
    err = BUSY.matcher(err).replaceAll("");
  }

  /** Splits {@code words} at spaces; each of {@code more} is one further argument. */
  static Invocation of(String words, Object... more) {
    String[] arguments =
        Stream.concat(
                Stream.of(words.split(" ")).filter(word -> !word.isEmpty()),
                Stream.of(more).map(String::valueOf))
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.execute(new PrintWriter(out), new PrintWriter(err), arguments);
    return new Invocation(status, out.toString(), err.toString());
  }

  Invocation assertSucceeded() {
    assertThat(status).as(err).isZero();
    return this;
  }

  void assertFailed(int expectedStatus, String cause) {
    assertThat(status).as(err).isEqualTo(expectedStatus);
    assertThat(out).isEmpty();
    assertThat(err)
        .startsWith("gharial: ")
        .contains(cause)
        .hasLineCount(1)
        .doesNotContain("Exception");
  }
}
