package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gharial.runtime.options.Flags;
import dev.gharial.testing.Installed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the flags to real GHC. The compiler runs on the threaded runtime, and takes its flags. */
class GhcFlagsTest {
  private static final Pattern LISTED = Pattern.compile("(?m)^[^:\\n]*:   (-\\S+)");

  @TempDir Path folder;

  @BeforeEach
  void requireGhc() {
    Installed.assumeGhcTool("ghc");
  }

  @Test
  void everyFlagThatGhcListsIsAcceptedOrNamedAsNotApplying() throws Exception {
    List<String> flags =
        LISTED
            .matcher(ghc("+RTS", "-?"))
            .results()
            .map(line -> line.group(1))
            .filter(syntax -> !List.of("-?", "--info", "--RTS").contains(syntax))
            .flatMap(GhcFlagsTest::examples)
            .toList();
    assertThat(flags).hasSizeGreaterThan(40).contains("-AL8m", "-N", "-N1", "-qa", "-Mgrace=1");
    assertThat(flags)
        .allSatisfy(
            flag -> {
              Throwable refusal = catchThrowable(() -> HeapOptions.parse("-kc16m", flag));
              if (refusal != null) {
                assertThat(refusal).as(flag).hasMessageContaining("does not apply here: ");
              }
            });
  }

  /** A flag with a value of its syntax, and also without one where that is optional. */
  private static Stream<String> examples(String syntax) {
    return Stream.of(syntax.replaceAll("\\[.*]", ""), syntax.replaceAll("[\\[\\]]", ""))
        .map(form -> form.replace("<size>", "8m").replaceAll("<(\\w+)\\|.*>", "$1"))
        .map(form -> form.replaceAll("<.*>", "1"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"2M", "512W", "2.k", ".5m", "3e4"})
  void sizeIsWhatGhcReads(String size) throws Exception {
    String words = "GHC.RTS.Flags.stkChunkSize <$> GHC.RTS.Flags.getGCFlags";
    String printed = ghc("-e", words, "+RTS", "-kb512", "-kc" + size);
    assertThat(HeapOptions.parse("-kc" + size).settings.get(Flags.STACK_CHUNK))
        .isEqualTo(Long.parseLong(printed.strip()) * Long.BYTES);
  }

  @Test
  void lineOfAServiceSuitsBothRuntimes() throws Exception {
    String line =
        "-N2 -qn6 -qb0 -qm -M512g -A64m -n4m -Iw60 -V0.005 --disable-delayed-os-memory-return";
    assertThat(ghc(("--numeric-version +RTS " + line).split(" "))).matches("[\\d.]+\\s*");
    assertThat(HeapOptions.parse(line.split(" ")).flags()).contains("-qn2", "-M256g");
  }

  @Test
  void haskellReadsTheInfoAsAListOfPairs() throws Exception {
    Files.writeString(folder.resolve("info"), HeapOptions.info());
    String lookUp = "lookup \"Word size\" . (read :: String -> [(String, String)])";
    assertThat(ghc("-e", lookUp + " <$> readFile \"info\"")).isEqualTo("Just \"64\"\n");
  }

  private String ghc(String... arguments) throws IOException, InterruptedException {
    Path log = folder.resolve("printed");
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of("ghc"), Stream.of(arguments)).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().remove("GHCRTS");
    Process process = builder.start();
    try {
      process.waitFor();
      return Files.readString(log);
    } finally {
      process.destroyForcibly();
    }
  }
}
