package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.HeapOptions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

class MainTest {
  @Test
  void helpListsCommandsAndExitStatuses() {
    assertThat(Invocation.of("--help").assertSucceeded().out()).contains("run", "251");
  }

  @Test
  void helpOfRunListsWorkloadsAndOptions() {
    assertThat(Invocation.of("run --help").assertSucceeded().out())
        .contains("binary-trees", "--mutators", "+RTS");
  }

  @Test
  void versionNamesTheProgram() {
    assertThat(Invocation.of("--version").assertSucceeded().out())
        .startsWith("gharial ")
        .hasLineCount(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"+RTS -?", "run +RTS -?", "run kv +RTS -A1m -? -RTS"})
  void runtimeHelpIsPrintedAndNothingRuns(String line) {
    assertThat(Invocation.of(line).assertSucceeded().out().strip())
        .startsWith("Usage: ")
        .endsWith(HeapOptions.help().strip());
  }

  @ParameterizedTest
  @CsvSource({
    "'', name a command",
    "+RTS -A1m, name a command",
    "walk, walk",
    "run, WORKLOAD",
    "run trees, binary-trees",
    "run kv cache, cache",
    "run kv --sise 5, --sise",
    "run kv -A1m, +RTS",
    "run kv -RTS, +RTS",
    "run kv --size, --size",
    "run kv --size many, many",
    "run kv --size 0, --size 0",
    "run binary-trees --size 1000, --size 1000",
    "run kv --seed 1.5, 1.5",
    "run kv --mutators 0, --mutators",
    "run kv --mutators 3 +RTS -N2, -N3",
    "run kv +RTS --unheard-of, --unheard-of",
    "run kv +RTS -A4q, 4q",
    "run kv +RTS --nonmoving-gc -G1, -G"
  })
  void badUsageGivesOneLineThatNamesTheCauseAndStatusTwo(String line, String cause) {
    Invocation.of(line).assertFailed(2, cause);
  }

  @Test
  void commandThatOpensNoHeapRefusesRuntimeFlags() {
    CommandLine line =
        new CommandLine(CommandSpec.create()).addSubcommand("plain", CommandSpec.create());
    assertThatThrownBy(
            () ->
                Main.runCommand(line.parseArgs("plain"), Arguments.split(Map.of(), "+RTS", "-A1m")))
        .isInstanceOf(ParameterException.class)
        .hasMessage("plain takes no +RTS flags; remove -A1m");
  }

  @Test
  void lineBreakInAnArgumentDoesNotSplitTheMessage() {
    Invocation.of("run", "k\nv").assertFailed(2, "unknown workload");
  }

  @Test
  void lostStandardOutputIsAFailure() {
    PrintWriter closed = new PrintWriter(new StringWriter());
    closed.close();
    StringWriter err = new StringWriter();
    assertThat(Main.execute(closed, new PrintWriter(err), "--version")).isEqualTo(1);
    assertThat(err.toString()).contains("standard output");
  }

  @Test
  void unexpectedErrorGivesOneLineAndStatusOne() {
    StringWriter err = new StringWriter();
    assertThat(Failures.report(new StackOverflowError(), new PrintWriter(err))).isEqualTo(1);
    assertThat(err.toString()).contains("internal error", "StackOverflowError").hasLineCount(1);
  }
}
