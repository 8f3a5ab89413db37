package dev.gharial.runtime.stg;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as editors save them. */
class EncodingTest {
  private static final String PROGRAM =
      "-- é\nmain = do\n\tputStrLn \"λ🐊\"\n        print größe\n  \tprint 2\ngröße = length \"λ🐊\"\n";

  @TempDir Path folder;

  private StgProgram compile(byte[] bytes) throws IOException {
    return StgProgram.compile(Files.write(folder.resolve("t.stg"), bytes));
  }

  private void assertRefused(byte[] bytes, String message) {
    assertThatThrownBy(() -> compile(bytes))
        .isInstanceOf(StgException.class)
        .hasMessage(folder.resolve("t.stg") + ":" + message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void markAndLineEndsChangeNeitherMeaningNorPlaces(Charset charset) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        String text = mark + PROGRAM.replace("\n", end);
        assertThat(Scripts.transcript(compile(text.getBytes(charset)))).isEqualTo("λ🐊\n2\n2\n");
        assertRefused((text + "x =\t'🐊' + y").getBytes(charset), "7:15: 'y' is not defined");
      }
    }
  }

  @Test
  void legacyCodePageIsRefusedAtItsFirstByte() {
    assertRefused(
        "main = 1\r\n-- café au lait".getBytes(ISO_8859_1),
        "2:7: this is not UTF-8; save the file as UTF-8");
  }

  @Test
  void characterThatIsCutShortIsRefused() {
    assertRefused(
        Arrays.copyOf("main = 1".getBytes(UTF_16LE), 15),
        "1:8: this is not UTF-16LE; save the file as UTF-8");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\uFEFF", "\n", "-- nothing"})
  void emptyFileLacksMain(String text) {
    assertRefused(text.getBytes(UTF_8), "1:1: the program does not define 'main'");
  }

  @Test
  void fileMayBeOneMebibyteAndNoMore() throws IOException {
    String largest = "main = print 1" + " ".repeat(Source.MAX_BYTES - 14);
    assertThat(Scripts.transcript(compile(largest.getBytes(UTF_8)))).isEqualTo("1\n");
    assertRefused((largest + " ").getBytes(UTF_8), "1:1: a program may be at most 1 MiB");
  }
}
