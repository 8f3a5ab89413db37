package dev.gharial.lab.studies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Outcome;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Metric;
import dev.gharial.testing.Installed;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RacerTest {
  private static final Map<String, Integer> SIZES =
      Map.of("binary-trees", 10, "window", 1000, "kv", 1000, "cache", 1000);

  /** The nodes of all the trees of binary-trees 10, at three words. A compiler may elide roots. */
  private static final long TREE_BYTES = 135_854 * 24;

  @TempDir Path folder;
  private Harness harness;

  @BeforeEach
  void open() throws IOException {
    harness = new Harness(folder, new PrintWriter(new StringWriter()));
  }

  @AfterEach
  void close() {
    harness.close();
  }

  private static Racer racer(String workload, int size, String ghc) {
    return new Racer(workload, size, ghc, Duration.ofMinutes(1));
  }

  private RaceResult run(Racer racer, RaceSide side) throws Exception {
    Outcome outcome = harness.run(racer.step(side));
    outcome.requireSuccess();
    return JsonFiles.convert(outcome.run().result(), RaceResult.class);
  }

  /** A compiler whose program notes each start in the file {@code starts}, then runs the line. */
  private String ghcWhoseProgramRuns(String line) throws IOException {
    Path program =
        script("program", "echo \"$HUGE_PAGES\" >> '" + folder.resolve("starts") + "'\n" + line);
    return script("ghc", "[ \"$2\" != -o ] || cp '" + program + "' \"$3\"").toString();
  }

  private Path script(String name, String text) throws IOException {
    Path file = Files.writeString(folder.resolve(name), "#!/bin/sh\n" + text + "\n");
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private void assertDoesTheWork(String workload, RaceSide side) throws Exception {
    RaceResult result = run(racer(workload, SIZES.get(workload), "ghc"), side);
    assertThat(result.report().wallMs()).isPositive().isLessThan(result.processMs());
    if (workload.equals("binary-trees")) {
      assertThat(result.report().allocatedBytes()).isGreaterThan(TREE_BYTES * 95 / 100);
    } else {
      assertThat(side.figure(harness.results(), workload, Metric.STALL).values())
          .containsExactly(result.report().maxStallMs());
    }
  }

  @Test
  void javaPeerReachesTheRecordedChecksums() throws Exception {
    assertDoesTheWork("binary-trees", RaceSide.ROOMY.get(1));
    for (String workload : List.of("window", "kv", "cache")) {
      assertDoesTheWork(workload, RaceSide.ROOMY.getFirst());
    }
  }

  @Test
  void ghcPeerReachesTheRecordedChecksumsWithoutSharingTrees() throws Exception {
    Installed.assumeGhcTool("ghc");
    for (String workload : SIZES.keySet()) {
      assertDoesTheWork(workload, RaceSide.GHC_COPYING);
      assertDoesTheWork(workload, RaceSide.GHC_NONMOVING);
    }
  }

  @Test
  void tightHeapIsThePeakOfGharialsBestSideAndALimitAMultipleOfTheLiveData() throws Exception {
    Racer racer = racer("window", 10_000, "");
    long peak = run(racer, RaceSide.NONMOVING).report().peakHeapBytes();
    assertThat(run(racer, RaceSide.TIGHT.getFirst()).flags())
        .contains("-Xmx" + Math.ceilDiv(peak, 1 << 20) + "m");
    assertThat(run(racer, RaceSide.NONMOVING.within(5)).flags()).contains("-M54m", "-F5");
    assertThat(run(racer, RaceSide.ROOMY.getFirst().within(5)).flags()).contains("-Xmx54m");
  }

  @Test
  void limitTooSmallForTheNurseryLeavesGharialWithoutFiguresAndFailsNoStep() throws Exception {
    RaceSide side = RaceSide.NONMOVING.within(1.5);
    assertThat(run(racer("kv", 1000, ""), side).problem())
        .startsWith("did not start (a heap of 4m is too small for -A4m");
    assertThat(side.figure(harness.results(), "kv", Metric.WALL).values()).isEmpty();
  }

  @Test
  void absentPeerIsLeftOutWithTheCommandThatInstallsIt() throws Exception {
    harness.run(racer("kv", 1000, folder.resolve("absent").toString()).step(RaceSide.GHC_COPYING));
    assertThat(harness.failures()).isEmpty();
    assertThat(harness.notes().getFirst())
        .contains("Left out peers/kv/ghc-copying", "apt-get install ghc");
  }

  @Test
  void ghcKeepsToTheKindOfPagesThatServedItBetter() throws Exception {
    Assumptions.assumeTrue(GhcPeer.HAS_HUGE_PAGES);
    String report = "echo '{\"checksum\": \"7\", \"wallMs\": 1}'";
    Racer racer =
        racer("kv", 7, ghcWhoseProgramRuns("[ -n \"$HUGE_PAGES\" ] || exit 251; " + report));
    harness.runToSucceed(Step.inRounds(2, List.of(racer.step(RaceSide.GHC_COPYING))));
    assertThat(Files.readAllLines(folder.resolve("starts"))).containsExactly("1", "", "1");
  }

  @Test
  void ghcGetsTheHighestFactorThatItsLimitAllowsAndKeepsToIt() throws Exception {
    String report = "echo '{\"checksum\": \"7\", \"wallMs\": 1}'";
    Racer racer =
        racer("kv", 7, ghcWhoseProgramRuns("case \"$*\" in *-F5*) exit 251;; esac; " + report));
    RaceSide side = RaceSide.GHC_NONMOVING.within(5);
    harness.runToSucceed(Step.inRounds(2, List.of(racer.step(side))));
    assertThat(harness.results().of(side.step("kv"), RaceResult.class))
        .hasSize(2)
        .allSatisfy(run -> assertThat(run.flags()).contains("-F2"))
        .allSatisfy(run -> assertThat(run.problem()).isNull());
    assertThat(run(racer, RaceSide.GHC_NONMOVING.within(3)).flags()).contains("-F3");
  }

  @Test
  void peerThatRunsOutOfMemoryIsNotStartedAgainAndHasNoFigures() throws Exception {
    Racer racer = racer("kv", 1000, ghcWhoseProgramRuns("exit 251"));
    run(racer, RaceSide.GHC_COPYING);
    Files.delete(folder.resolve("starts"));
    assertThat(run(racer, RaceSide.GHC_COPYING).problem())
        .isEqualTo("ran out of memory in round 1");
    assertThat(folder.resolve("starts")).doesNotExist();
    assertThat(run(racer("cache", 400_000_000, ""), RaceSide.ROOMY.getFirst()).problem())
        .startsWith("ran out of memory");
  }

  @Test
  void peerThatNeverEndsIsStopped() throws Exception {
    Racer racer =
        new Racer(
            "kv", 1000, ghcWhoseProgramRuns("exec tail -f /dev/null"), Duration.ofMillis(100));
    assertThat(run(racer, RaceSide.GHC_COPYING).problem()).startsWith("was stopped");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"echo '{\"checksum\": \"7\"}' | wrong checksum 7", "exit 9 | exit status 9"})
  void wrongChecksumOrACrashFailsTheStep(String line, String failure) throws Exception {
    harness.run(racer("kv", 1000, ghcWhoseProgramRuns(line)).step(RaceSide.GHC_COPYING));
    assertThat(harness.failures()).singleElement().asString().contains(failure);
  }
}
