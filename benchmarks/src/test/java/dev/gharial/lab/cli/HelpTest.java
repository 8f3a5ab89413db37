package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.HeapOptions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
  static Set<String> commands() {
    return Main.commandLine().getSubcommands().keySet();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void helpEndsWithExamplesOfTheCommandThatParse(String command) {
    assertThat(examples(command + " --help"))
        .isNotEmpty()
        .allSatisfy(example -> assertThat(parse(example)).isEqualTo(command));
  }

  @Test
  void helpOfTheWholeProgramHasExamplesThatParse() {
    assertThat(examples("--help").stream().map(HelpTest::parse)).contains("run", "bench");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandGivesTheVersion(String command) {
    assertThat(Invocation.of(command + " --version").assertSucceeded().out())
        .isEqualTo(Invocation.of("--version").out());
  }

  /** An example that was wrapped leaves a line that does not start with the program's name. */
  private static List<String> examples(String line) {
    List<String> help = Invocation.of(line).assertSucceeded().out().lines().toList();
    assertThat(help).containsOnlyOnce("Examples:");
    return help.subList(help.indexOf("Examples:") + 1, help.size());
  }

  /** Returns the name of the command that the example runs. */
  private static String parse(String example) {
    assertThat(example).startsWith("  gharial ");
    String words = example.substring("  gharial ".length()).replaceFirst(" > \\S+$", "");
    Arguments arguments = Arguments.split(Map.of(), words.replace("'", "").split(" "));
    HeapOptions.parse(arguments.runtimeFlags());
    CommandLine command =
        Main.commandLine()
            .parseArgs(arguments.command().toArray(String[]::new))
            .asCommandLineList()
            .getLast();
    if (!arguments.runtimeFlags().isEmpty()) {
      assertThat(command.<Object>getCommand()).isInstanceOf(HeapCommand.class);
    }
    return command.getCommandName();
  }
}
