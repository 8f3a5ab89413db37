package dev.gharial.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.gharial.lab.compare.Comparison;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.sweep.SweepPlan.Slot;
import dev.gharial.lab.sweep.SweepPlan.Subject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MergeTest {
  @TempDir Path root;

  private static SweepPlan plan(String build) {
    return plan(build, 4);
  }

  private static SweepPlan plan(String build, int repeats) {
    List<Axis> axes = List.of(Axis.parse("A=1m,2m"));
    return new SweepPlan(
        1, "", List.of(new Subject("kv", "")), axes, List.of(), 9, null, repeats, build);
  }

  private Path shard(int index, String processor, double wallMs) throws IOException {
    return shard(plan("one"), index, processor, wallMs, "7");
  }

  private Path shard(SweepPlan plan, int index, String processor, double wallMs, String checksum)
      throws IOException {
    return shard(plan, index, processor, slot -> wallMs, checksum, slot -> plan.build());
  }

  private Path shard(
      SweepPlan plan,
      int index,
      String processor,
      ToDoubleFunction<Slot> wallMs,
      String checksum,
      Function<Slot, @Nullable String> build)
      throws IOException {
    Path path = Files.createTempDirectory(root, "shard");
    long memory = (8L << 30) - index * 4096;
    Environment machine =
        new Environment(
            processor, 2, memory, "Linux", "25", List.of(), List.of(), null, false, null);
    boolean busy = processor.equals("busy") && index == 1;
    try (SweepFolder folder = SweepFolder.open(path, plan)) {
      for (Slot slot : plan.slots(new Shard(index, 2))) {
        var result =
            JsonNodeFactory.instance
                .objectNode()
                .put("wallMs", wallMs.applyAsDouble(slot))
                .put("checksum", checksum);
        folder.store(
            new SweepRun(
                1,
                slot,
                slot.id(),
                1,
                machine,
                List.of(),
                "",
                result,
                build.apply(slot),
                busy ? 1.5 : 0,
                busy ? List.of("Warning: busy.") : List.of()));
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
        .contains("No regression", "4 not resolved");
  }

  private static double tenthSlowerWhileDrifting(Slot slot) {
    return 100 * slot.round() * (1 + 0.1 * slot.combination());
  }

  @Test
  void ratiosArePairedByRoundSoThatDriftCancels() throws IOException {
    Path shard =
        shard(plan("one", 6), 1, "x", MergeTest::tenthSlowerWhileDrifting, "7", slot -> "one");
    assertThat(merge("out", shard).sections().getFirst().tables().getLast().rows())
        .containsExactly(List.of("wall time", "A=2m", "1.1", "1.1-1.1", "worse"));
  }

  @Test
  void noPairSpansTwoBuildsAndOnePairResolvesNothing() throws IOException {
    Function<Slot, @Nullable String> build = slot -> slot.equals(new Slot(0, 1, 3)) ? "two" : null;
    Summary summary =
        merge("out", shard(plan("one"), 1, "x", MergeTest::tenthSlowerWhileDrifting, "7", build));
    assertThat(summary.sections().getFirst().tables().getLast().rows())
        .containsExactly(List.of("wall time", "A=2m", "1.1", "no interval", "not resolved"));
    assertThat(summary.notes()).anyMatch(note -> note.contains("a later build"));
  }

  @Test
  void onlyOneLaterBuildMayContinueASweep() throws IOException {
    Path first =
        shard(plan("one"), 1, "x", slot -> 1, "7", slot -> slot.round() == 1 ? null : "two");
    SweepFolder.resume(first, plan("two", 6)).close();
    assertThatThrownBy(() -> SweepFolder.resume(first, plan("three", 8)))
        .hasMessageContaining("Gharial's build");
    Path second = shard(plan("one"), 2, "x", slot -> 1, "7", slot -> "three");
    assertThatThrownBy(() -> merge("out", first, second)).hasMessageContaining("different builds");
  }

  @Test
  void shardsWithUnequalRepeatsMergeIntoTheLongerPlan() throws IOException {
    Path longer = shard(plan("one", 6), 2, "x", 1, "7");
    merge("out", shard(1, "x", 1));
    assertThat(merge("out", longer).notes())
        .containsExactly("This folder holds 10 of the sweep's 12 runs.");
    assertThat(SweepFolder.readPlan(root.resolve("out")).repeats()).isEqualTo(6);
  }

  @Test
  void warningOfOneBusyShardOutlastsTheMerge() throws IOException {
    Summary summary = merge("out", shard(1, "busy", 1), shard(2, "busy", 1));
    assertThat(summary.notes()).containsExactly("Warning: busy.");
    assertThat(summary.load()).isEqualTo(1.5);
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
      assertThat(folder.lacks(new Slot(0, 0, 1))).isTrue();
    }
  }
}
