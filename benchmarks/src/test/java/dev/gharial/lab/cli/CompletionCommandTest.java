package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisabledOnOs(OS.WINDOWS)
class CompletionCommandTest {
  /** Calls the function that the script registers, as bash does when Tab follows the last word. */
  private static final String PRESS_TAB =
      """
      source completion
      COMP_LINE="gharial $1"
      read -r -a COMP_WORDS <<<"$COMP_LINE"
      COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
      [[ $(complete -p gharial) =~ -F\\ ([a-z_]+) ]] && "${BASH_REMATCH[1]}"
      echo "${COMPREPLY[*]}"
      """;

  @Test
  void bashStillOffersFilesWhereNoNameMatches() {
    assertThat(Invocation.of("completion").out())
        .containsPattern("(?m)^complete .*-o default gharial")
        .doesNotContain("+o default");
  }

  @ParameterizedTest
  @CsvSource({
    "be, bench",
    "run bi, binary-trees",
    "run kv --mu, --mutators",
    "bench --preset q, quick",
    "peers --preset f, full",
    "mark --graph sh, shuffled-tree",
    "bitmaps --workload ca, cache",
    "profile ev, evacuate",
    "sweep kv wi, window"
  })
  void bashCompletesTheLastWord(String typed, String completed, @TempDir Path folder)
      throws Exception {
    Files.writeString(
        folder.resolve("completion"), Invocation.of("completion").assertSucceeded().out());
    Process bash =
        new ProcessBuilder("bash", "-c", PRESS_TAB, "bash", typed)
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    assertThat(new String(bash.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip())
        .isEqualTo(completed);
  }
}
