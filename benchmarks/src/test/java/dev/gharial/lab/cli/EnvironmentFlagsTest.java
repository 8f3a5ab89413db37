package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.HeapOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EnvironmentFlagsTest {
  @TempDir Path folder;

  private static Invocation with(String flags, String words, Path... files) {
    String[] arguments =
        Stream.concat(Stream.of(words.split(" ")), Stream.of(files).map(Path::toString))
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.execute(
            Map.of("GHCRTS", flags), new PrintWriter(out), new PrintWriter(err), arguments);
    return new Invocation(status, out.toString(), err.toString());
  }

  @Test
  void runTakesTheVariableAndTheCommandLineOverridesIt() throws IOException {
    Path json = folder.resolve("run.json");
    with(" -A64k\t-G3  --warm-up=off ", "run kv --size 100 +RTS -A128k -RTS --json", json)
        .assertSucceeded();
    assertThat(Files.readString(json)).contains("\"-G3\"", "\"-A128k\"").doesNotContain("-A64k");
  }

  @Test
  void mistakeInTheVariableIsTracedToIt() {
    with("-qa", "run kv").assertFailed(2, "(GHCRTS is '-qa')");
  }

  @Test
  void measuringCommandSaysThatItIgnoresTheVariable() {
    // Were the variable read, its -A would be refused for fixing what is varied.
    Invocation sweep = with("-A1m", "sweep kv --vary A=1m,2m --vary G=0 --out", folder);
    assertThat(sweep.err()).contains("sweep ignores GHCRTS", "-G0").doesNotContain("remove one");
  }

  @Test
  void sweepTellsAFlagFromALongerOneAndKnowsAnAlias() {
    Invocation.of("sweep kv --vary A=1m,2m --vary G=0 +RTS -AL1m -RTS --out", folder)
        .assertFailed(2, "-G0");
    Invocation.of("sweep kv --vary collector=copying +RTS -xn -RTS --out", folder)
        .assertFailed(2, "remove one");
  }

  @Test
  void blankVariableIsAsGoodAsNone() {
    with(" ", "sweep kv --repeats 0 --out", folder).assertFailed(2, "--repeats");
  }

  @Test
  void infoIsPrintedAndNothingRuns() {
    assertThat(Invocation.of("run kv +RTS --info").assertSucceeded().out())
        .isEqualTo(HeapOptions.info());
    assertThat(with("--info", "run kv").assertSucceeded().out()).isEqualTo(HeapOptions.info());
  }
}
