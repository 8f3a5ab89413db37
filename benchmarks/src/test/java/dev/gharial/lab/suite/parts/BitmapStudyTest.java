package dev.gharial.lab.suite.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.lab.mark.BitmapProbe.Timing;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BitmapStudyTest {
  @Test
  void differenceCountsOnlyWhenTheRangesAreApart() {
    assertThat(BitmapStudy.verdict(Spread.of(9, 10, 11), Spread.of(12, 13, 14)))
        .isEqualTo("atomic bits take 30% more time than a byte per mark.");
    assertThat(BitmapStudy.verdict(Spread.of(9, 10, 11), Spread.of(7, 8, 8.5)))
        .contains("take 20% less time than");
    assertThat(BitmapStudy.verdict(Spread.of(9, 10, 13), Spread.of(12, 13, 14)))
        .startsWith("no clear difference");
  }

  @Test
  void findingsPairEachSettingAndCiteGarner() {
    List<Timing> timings =
        List.of(
            new Timing("one thread", "byte", Spread.of(10)),
            new Timing("one thread", "atomic", Spread.of(11)),
            new Timing("two threads", "byte", Spread.of(5)),
            new Timing("two threads", "atomic", Spread.of(10)));
    List<String> findings = BitmapStudy.findings(timings, Map.of(), "kv");
    assertThat(findings).hasSize(3);
    assertThat(findings.get(0)).contains("one thread", "10% more");
    assertThat(findings.get(1)).contains("two threads", "100% more");
    assertThat(findings.get(2)).contains("Garner");
  }

  @Test
  void unknownGraphOrWorkloadIsRefusedAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new BitmapQuestion("nowhere", 1, "kv", null))
        .withMessageContaining("nowhere");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new BitmapQuestion("shuffled-tree", 1, "nothing", null))
        .withMessageContaining("nothing");
  }

  @Test
  void fileNameStaysOneWordOfTheCommand(@TempDir Path folder) throws IOException {
    Path program = Files.createFile(folder.resolve("it's; mine.stg"));
    assertThat(new BitmapQuestion("shuffled-tree", 1, program.toString(), null).command())
        .endsWith("--workload 'it'\\''s; mine.stg'");
  }
}
