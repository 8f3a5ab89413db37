package dev.gharial.lab.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.gharial.lab.experiment.SweepPlan.Slot;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MergeTest {
  @TempDir Path root;

  private static SweepPlan plan(String build) {
    List<Axis> axes = List.of(Axis.parse("A=1m,2m"));
    return new SweepPlan(1, "", List.of(new Subject("kv", "")), axes, List.of(), 9, null, 4, build);
  }

  private Path shard(int index, String processor, double wallMs) throws IOException {
    return shard(plan("one"), index, processor, wallMs, "7");
  }

  private Path shard(SweepPlan plan, int index, String processor, double wallMs, String checksum)
      throws IOException {
    Path path = Files.createTempDirectory(root, "shard");
    long memory = (8L << 30) - index * 4096;
    Environment machine =
        new Environment(
            processor, 2, memory, "Linux", "25", List.of(), List.of(), null, false, null);
    try (SweepFolder folder = SweepFolder.open(path, plan)) {
      for (Slot slot : plan.slots(new Shard(index, 2))) {
        var result =
            JsonNodeFactory.instance.objectNode().put("wallMs", wallMs).put("checksum", checksum);
        folder.store(new SweepRun(1, slot, slot.id(), 1, machine, List.of(), "", result));
      }
    }
    return path;
  }

  private Summary merge(String out, Path... folders) throws IOException {
    return Merge.of(List.of(folders), root.resolve(out));
  }

  private static Spread firstWallTime(Section section) {
    return section.experiments().getFirst().series().getFirst().points().getFirst().y();
  }

  @Test
  void likeMachinesArePooledAndAFolderNamedTwiceCountsOnce() throws IOException {
    Path first = shard(1, "fast", 10);
    assertThat(merge("out", first, shard(2, "fast", 30), first).sections())
        .extracting(MergeTest::firstWallTime)
        .containsExactly(new Spread(20, 10, 30, 4));
  }

  @Test
  void unlikeMachinesAreKeptApartInTheReportAndInAComparison() throws IOException {
    assertThat(merge("a", shard(1, "fast", 10), shard(2, "slow", 90)).sections())
        .extracting(MergeTest::firstWallTime)
        .containsExactly(new Spread(10, 10, 10, 2), new Spread(90, 90, 90, 2));
    merge("b", shard(1, "slow", 90), shard(2, "fast", 10));
    assertThat(new Comparison(root.resolve("a"), root.resolve("b"), 5, 10).lines().getLast())
        .contains("No regression", "4 with no clear difference");
  }

  @Test
  void missingShardIsNotedAndCanBeAddedLater() throws IOException {
    assertThat(merge("out", shard(1, "fast", 10)).notes())
        .containsExactly("This folder holds 4 of the sweep's 8 runs.");
    assertThat(merge("out", shard(2, "fast", 10)).runs()).hasSize(8);
  }

  @Test
  void runsThatDisagreeOnTheChecksumFail() throws IOException {
    assertThat(merge("out", shard(1, "x", 1), shard(plan("one"), 2, "x", 1, "8")).failures())
        .singleElement()
        .asString()
        .contains("checksum");
  }

  @Test
  void anotherBuildOrASecondMeasurementIsRefusedBeforeAnythingIsWritten() throws IOException {
    Path first = shard(1, "fast", 10);
    assertThatThrownBy(() -> merge("out", first, shard(plan("two"), 2, "fast", 10, "7")))
        .hasMessageContaining("Gharial's build");
    assertThatThrownBy(() -> merge("out", first, shard(1, "fast", 11)))
        .hasMessageContaining("each measured");
    assertThat(root.resolve("out")).doesNotExist();
  }

  @Test
  void folderTakesOneWriterAtATime() throws IOException {
    try (SweepFolder folder = SweepFolder.open(root, plan("one"))) {
      assertThatThrownBy(() -> SweepFolder.open(root, plan("one")))
          .hasMessageContaining("another sweep is writing");
      assertThat(folder.runs()).isEmpty();
    }
  }
}
