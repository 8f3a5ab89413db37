package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StressCommandTest {
  @Test
  void saysWhatItRanInEachMode() {
    assertThat(Invocation.of("stress --seed 3 --programs 3").assertSucceeded().out())
        .startsWith("no failure in ")
        .contains("from seed 3: 3 programs (1 deterministic, 1 threaded, 1 lazy, 0 tight;");
  }

  @Test
  void takesOnlyTheKeptSteps() {
    assertThat(
            Invocation.of("stress --programs 1 --seed 5 --mode deterministic --keep 0,3,4")
                .assertSucceeded()
                .out())
        .contains(", 3 steps,");
  }

  @Test
  void flagsThatRuleOutReplayLeaveThatModeOut() {
    assertThat(
            Invocation.of("stress --seed 0 --programs 2 +RTS --mark-threads=2")
                .assertSucceeded()
                .out())
        .contains("(0 deterministic, 1 threaded, 1 lazy, 0 tight;");
  }

  @Test
  void failurePrintsTheCommandThatReplaysIt() {
    Invocation failed = Invocation.of("stress --seed 9 --mode lazy +RTS -K1k -ki256 -kc512");
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains("failed: ", "StackOverflow").hasLineCount(1);
    String replay =
        failed.out().lines().filter(line -> line.startsWith("replay: ")).findFirst().orElseThrow();
    assertThat(replay)
        .matches("replay: gharial stress --programs 1 --seed \\d+ --mode lazy \\+RTS '-K1k' .*");
    assertThat(Invocation.of(replay.replace("replay: gharial ", "").replace("'", "")).status())
        .isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--seconds 0 | --seconds must be at least 1",
        "--programs -1 | --programs must be at least 1",
        "--mode quick | --mode",
        "--mode tight +RTS -M1g | --mode tight needs a -M of at most 256m",
        "--keep 1 | --keep needs --programs 1",
        "--programs 1 --keep 99999 | --keep names a step",
        "+RTS --nonsense | unknown runtime flag",
        "--mode deterministic +RTS --collector-thread=on | use --mode threaded"
      })
  void refusesBadRequests(String arguments, String cause) {
    Invocation.of("stress " + arguments).assertFailed(2, cause);
  }
}
