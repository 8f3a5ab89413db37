package dev.gharial.lab.suite.parts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.MarkResult;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GraphStudyTest {
  @Test
  void standardMarksTheDumpAndFullEveryGraph() {
    assertThat(new GraphStudy(Preset.QUICK).steps()).isEmpty();
    assertThat(new GraphStudy(Preset.STANDARD).steps())
        .map(Step::name)
        .containsExactly("graph/javac");
    assertThat(new GraphStudy(Preset.FULL).steps())
        .map(Step::name)
        .contains("graph/javac", "graph/random", "graph/heap-kv");
  }

  @Test
  void theSectionSaysWhatWasLoadedAndHowToRepeatIt() {
    var variant = new MarkResult.Variant("fifo", "edge", 32, "byte", 1, 9, 8, 10, true);
    var table = new MarkResult(1, "javac", 7, 5, "", List.of(variant), "", List.of("loaded: 7"));
    Section section =
        new GraphStudy(Preset.STANDARD)
            .sections(List.of(new Study.Measured<>("graph/javac", table)), Optional.empty())
            .getFirst();
    assertThat(section.notes()).contains("javac, loaded: 7");
    assertThat(section.experiments().getFirst().command())
        .isEqualTo("scripts/gharial mark --graph javac --rounds 5");
  }

  @Test
  void aResultWithoutNotesIsStillRead(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("mark.json"), "{\"formatVersion\": 1}");
    assertThat(JsonFiles.read(file, MarkResult.class).notes()).isEmpty();
  }
}
