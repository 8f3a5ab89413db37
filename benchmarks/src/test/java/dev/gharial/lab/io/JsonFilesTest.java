package dev.gharial.lab.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonFilesTest {
  record Sample(String name, double value) {}

  private static final Sample SAMPLE = new Sample("a \"quoted\" é", 1.5);

  @TempDir Path folder;

  @Test
  void recordComesBackAsWrittenAndNoOtherFileIsLeft() throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), "old");
    JsonFiles.write(file, SAMPLE);
    assertThat(JsonFiles.read(file, Sample.class)).isEqualTo(SAMPLE);
    assertThat(folder.toFile().list()).containsExactly("a.json");
  }

  @Test
  void privateFileStaysPrivateEvenOnAnInterruptedThread() throws IOException {
    Path file = Files.createTempFile(folder, "private", ".json");
    Set<PosixFilePermission> before = Files.getPosixFilePermissions(file);
    Thread.currentThread().interrupt();
    try {
      JsonFiles.write(file, SAMPLE);
      assertThat(JsonFiles.read(file, Sample.class)).isEqualTo(SAMPLE);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(before);
  }

  @Test
  void unknownFieldsAreIgnored() throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), "{\"name\":\"x\",\"value\":2,\"y\":3}");
    assertThat(JsonFiles.read(file, Sample.class)).isEqualTo(new Sample("x", 2));
  }

  @Test
  void failedWriteKeepsTheOldContents() throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), "old");
    assertThatThrownBy(() -> JsonFiles.write(file, new Object()))
        .isInstanceOf(UncheckedIOException.class);
    assertThat(file).hasContent("old");
  }

  @Test
  void writingThroughASymbolicLinkKeepsTheLink() throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), "old");
    Path link = Files.createSymbolicLink(folder.resolve("link.json"), file);
    JsonFiles.write(link, SAMPLE);
    assertThat(link).isSymbolicLink();
    assertThat(JsonFiles.read(file, Sample.class)).isEqualTo(SAMPLE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "null", "{\"name\":", "[1]", "{} {}"})
  void malformedFileIsNamedInOneLine(String contents) throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), contents);
    assertThatThrownBy(() -> JsonFiles.read(file, Sample.class))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageStartingWith("cannot read " + file)
        .hasMessageNotContaining("\n");
  }

  @Test
  void checkingAPathCreatesNothing() {
    AtomicFiles.requireWritable(folder.resolve("a.json"));
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void folderOrMissingFolderIsNotWritable() {
    assertThatThrownBy(() -> AtomicFiles.requireWritable(folder))
        .hasMessageContaining("is a folder");
    assertThatThrownBy(() -> AtomicFiles.requireWritable(folder.resolve("missing/a.json")))
        .hasMessageContaining("there is no folder");
  }
}
