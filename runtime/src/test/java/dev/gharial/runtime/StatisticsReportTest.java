package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.testing.Installed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The statistics of {@code -s}, {@code -S} and {@code -t}. */
class StatisticsReportTest {
  /** What only GHC has: counters of its spin locks and of its search for work. */
  private static final String SPIN_KEYS = ".*_(spin|yield|work)";

  @TempDir Path folder;

  private record Report(String text, Statistics statistics) {}

  private Report report(String flag, String others) throws IOException {
    Path file = folder.resolve("report");
    HeapFixture f = new HeapFixture(others + " " + flag + file);
    try (f) {
      f.mutator.push(f.list(100_000));
      f.mutator.push(f.mutator.newBytes(40_000, (byte) 0));
      f.mutator.collect();
      f.list(100);
    }
    return new Report(Files.readString(file), f.statistics());
  }

  private String fromGhc(String flag, String others) throws Exception {
    Tools.run(folder, ("./list +RTS " + others + " " + flag + "ghc.txt").split(" "));
    return Files.readString(folder.resolve("ghc.txt"));
  }

  @Test
  void oneParserReadsWhatGhcAndGharialPrint() throws Exception {
    Installed.assumeGhcTool("ghc");
    Files.writeString(
        folder.resolve("list.hs"), "main = let xs = [1 .. 200000] in print (sum xs + length xs)\n");
    Tools.run(folder, "ghc", "-v0", "-threaded", "-rtsopts", "list.hs");
    for (String flags : List.of("--nonmoving-gc -N2 -qn2", "--copying-gc -G3 -N1")) {
      String ghcFlags = flags.replace("--copying-gc ", "");
      List<String> ours =
          new ArrayList<>(GhcStatistics.summary(report("-s", flags).text()).keySet());
      Set<String> theirs = GhcStatistics.summary(fromGhc("-s", ghcFlags)).keySet();
      assertThat(ours.contains("balance")).isEqualTo(flags.contains("-qn2"));
      // GHC leaves that line out if one of its threads happened to copy everything.
      ours.removeIf(key -> key.equals("balance") && !theirs.contains(key));
      assertThat(ours).containsExactlyElementsOf(theirs);
      assertThat(GhcStatistics.allocations(fromGhc("-S", ghcFlags))).hasSizeGreaterThan(2);
      assertThat(GhcStatistics.oneLine(fromGhc("-t", ghcFlags))).isPositive();
      List<String> keys =
          GhcStatistics.pairs(fromGhc("-t", ghcFlags + " --machine-readable")).keySet().stream()
              .filter(key -> !key.matches(SPIN_KEYS))
              .toList();
      assertThat(GhcStatistics.pairs(report("-t", flags + " --machine-readable").text()).keySet())
          .containsSubsequence(keys);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void summaryGivesTheFiguresOfTheApi(String collector) throws IOException {
    Report report = report("-s", collector);
    Statistics api = report.statistics();
    Map<String, Double> lines = GhcStatistics.summary(report.text());
    assertThat(report.text()).endsWith(api.summary()).contains("PAUSES: " + api.pauses());
    assertThat(lines.get("allocated")).isEqualTo(100_100 * 24 + 40_016);
    assertThat(lines.get("residency")).isCloseTo(100_000 * 24 + 40_016, within(4096.0));
    assertThat(lines.get("copied").longValue()).isEqualTo(api.copiedBytes());
    assertThat(lines.get("colls1").longValue()).isEqualTo(api.majorCollections());
    assertThat(lines.containsKey("syncs1")).isEqualTo(collector.equals("--nonmoving-gc"));
    assertThat(lines.get("INIT") + lines.get("MUT") + lines.get("GC") + lines.get("EXIT"))
        .isCloseTo(lines.get("Total"), within(0.003));
    assertThat(api.figures()).containsEntry("max_large_objects_bytes", 40_960L);
    assertThat(api.figures().get("GC_cpu_seconds").doubleValue()).isPositive();
  }

  @Test
  void eachCollectionHasALineAndTheyAddUp() throws IOException {
    Report report = report("-S", "");
    List<Long> lines = GhcStatistics.allocations(report.text());
    assertThat(lines).hasSize(report.statistics().figures().get("num_GCs").intValue() + 1);
    assertThat(lines.stream().mapToLong(Long::longValue).sum())
        .isEqualTo(report.statistics().allocatedBytes());
    assertThat(report.text()).endsWith(report.statistics().summary());
  }

  @Test
  void shortFormsGiveTheFiguresOfTheApi() throws IOException {
    Report line = report("-t", "-s");
    assertThat(GhcStatistics.oneLine(line.text())).isEqualTo(line.statistics().allocatedBytes());
    Report list = report("-t", "--machine-readable");
    Map<String, Double> pairs = GhcStatistics.pairs(list.text());
    assertThat(pairs.keySet()).containsExactlyElementsOf(list.statistics().figures().keySet());
    list.statistics()
        .figures()
        .forEach(
            (key, value) ->
                assertThat(pairs.get(key)).isCloseTo(value.doubleValue(), within(1e-6)));
  }

  @Test
  void percentilesAreWithinOnePercentOfTheSortedPauses() {
    try (HeapFixture f = new HeapFixture("-A32k")) {
      assertThat(f.statistics().figures()).containsEntry("pause_p99_seconds", 0.0);
      List<Long> pauses = new ArrayList<>();
      f.heap.onPause((kind, start, nanos) -> pauses.add(nanos));
      f.list(300_000);
      Collections.sort(pauses);
      for (int percent : List.of(50, 90, 99, 100)) {
        long exact = pauses.get(Math.ceilDiv(pauses.size() * percent, 100) - 1);
        Number seconds = f.statistics().figures().get("pause_p" + percent + "_seconds");
        assertThat(Math.round(seconds.doubleValue() * 1e9)).isBetween(exact, exact + exact / 100);
      }
    }
  }

  @Test
  void sparksAreCountedByTheirFate() {
    try (Heap heap = MachineFixture.openChecked(MachineFixture.STEPPED)) {
      MachineFixture.assertPrints(
          heap,
          """
          sparked n = do { let { x = churn n }; spark# x; newIORef x }
          main = do
            fizzled <- sparked 2
            sparked 3
            spark# True
            readIORef fizzled
            performGC ()
            print (readIORef fizzled)
          """,
          "2");
      assertThat(heap.statistics().summary())
          .contains("SPARKS: 3 (0 converted, 0 overflowed, 1 dud, 1 GC'd, 1 fizzled)");
    }
  }

  @Test
  void unwritablePathIsReportedBeforeAnyFileIsTouched() throws IOException {
    Path earlier = Files.writeString(folder.resolve("earlier"), "kept");
    for (String flag : List.of("-l -ol", "-hT -po")) {
      assertThatThrownBy(
              () -> new HeapFixture("-s" + earlier + " " + flag + folder.resolve("no/x")))
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContaining("there is no folder");
    }
    assertThatThrownBy(() -> new HeapFixture("-S" + folder)).hasMessageContaining("it is a folder");
    assertThatThrownBy(() -> new HeapFixture("-s" + earlier + " -l -ol" + earlier))
        .hasMessageContaining("-s and -l both name");
    assertThat(earlier).hasContent("kept");
  }

  @Test
  void fullDiskIsReportedOnClosingAndTheHeapWorksUntilThen() {
    assumeTrue(Files.isWritable(Path.of("/dev/full")), "there is no /dev/full");
    HeapFixture f = new HeapFixture("-S/dev/full");
    assertThat(f.lengthOf(f.list(50_000))).isEqualTo(50_000);
    assertThatThrownBy(f::close).hasMessageStartingWith("cannot write /dev/full for -S: ");
    assertThat(f.statistics().heapBytes()).isZero();
  }
}
