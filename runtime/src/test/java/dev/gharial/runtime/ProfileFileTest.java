package dev.gharial.runtime;

import static dev.gharial.runtime.HeapProfile.pushList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.testing.Installed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The {@code .hp} file, and what {@code hp2ps} makes of it. */
@SuppressWarnings("try")
class ProfileFileTest {
  private static final Map<String, String> AWKWARD_NAMES =
      Map.of(
          "two words",
          "two%20words",
          "two%20words",
          "two%2520words",
          "line\nbreak",
          "line%0Abreak",
          "\"quoted\"",
          "%22quoted%22",
          "404",
          "%3404",
          "END_SAMPLE",
          "%45ND_SAMPLE",
          ") show (",
          "%29%20show%20%28",
          "(,)\\",
          "(,)%5C",
          "café",
          "caf%C3%A9",
          "x".repeat(6000),
          "x".repeat(1000));

  @TempDir Path folder;

  private HeapProfile awkward(String flags) {
    return HeapProfile.of(
        folder,
        flags,
        m -> {
          for (String name : AWKWARD_NAMES.keySet()) {
            try (CostCentres.Scope unused = m.costCentres().enter(name)) {
              m.push(m.allocate(Shape.of(name, 0, 100)));
            }
          }
          m.collect();
          m.collect();
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"-hT", "-hc"})
  void namesStayOneWordEach(String flag) {
    assertThat(awkward(flag).samples().getLast()).containsOnlyKeys(AWKWARD_NAMES.values());
  }

  @ParameterizedTest
  @CsvSource({"-hT, (two%20words)", "-hc, (%45ND_SAMPLE)", "-hb, (VOID)", "-hT -i1000, -i1000)"})
  void hp2psDrawsEachKind(String flags, String label) throws IOException, InterruptedException {
    Installed.assumeGhcTool("hp2ps");
    Path log = folder.resolve("hp2ps.log");
    Process process =
        new ProcessBuilder("hp2ps", "-c", awkward(flags).file().getFileName().toString())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor()).as(() -> log.toString()).isZero();
    } finally {
      process.destroyForcibly();
    }
    assertThat(log).isEmptyFile();
    assertThat(folder.resolve("test.ps")).content().contains(label + " show");
  }

  @ParameterizedTest
  @CsvSource({"-hT, Link", "-hc, MAIN"})
  void eachSampleIsInTheFileBeforeTheHeapCloses(String flag, String band) {
    try (Heap heap = HeapProfile.open(folder, flag);
        Mutator m = heap.attach()) {
      pushList(m, 10);
      m.collect();
      assertThat(HeapProfile.samplesOf(folder.resolve("test.hp")))
          .isEqualTo(List.of(Map.of(), Map.of(band, 240L)));
    }
  }

  @Test
  void missingFolderIsReportedBeforeTheHeapOpens() {
    assertThatThrownBy(() -> HeapProfile.open(folder.resolve("missing"), "-hT"))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("test.hp")
        .hasMessageContaining("no folder");
  }
}
