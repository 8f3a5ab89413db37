package dev.gharial.lab.suite.race;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.cli.Main;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.suite.race.RaceResult.Report;
import dev.gharial.lab.suite.race.RaceRunner.Patience;
import dev.gharial.lab.suite.study.AotCache;
import dev.gharial.lab.suite.study.Workspace;
import dev.gharial.testing.Installed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RaceRunnerTest {
  /** Sizes with recorded checksums, to which the runner holds every side. */
  private static final Map<String, Integer> SIZES =
      Map.of("binary-trees", 10, "window", 1000, "kv", 1000, "cache", 1000);

  /** The nodes of all the trees of binary-trees 10, at three words. A compiler may elide roots. */
  private static final long TREE_BYTES = 135_854 * 24;

  @TempDir Path folder;

  private Workspace workspace() throws IOException {
    Path scratch = Files.createTempDirectory(folder, "step");
    return new Workspace(Main.class.getName(), scratch, folder, Duration.ofMinutes(1));
  }

  private GhcPeer absentGhc() {
    return new GhcPeer(folder.resolve("absent").toString());
  }

  /** A compiler whose program notes each start in the file {@code starts}, then runs the line. */
  private GhcPeer ghcWhoseProgramRuns(String line) throws IOException {
    Path program = script("program", "echo >> '" + folder.resolve("starts") + "'\n" + line);
    String copy =
        "while [ $# -gt 1 ]; do [ \"$1\" != -o ] || cp '%s' \"$2\"; shift; done".formatted(program);
    return new GhcPeer(script("ghc", copy).toString());
  }

  private Path script(String name, String text) throws IOException {
    Path file = Files.writeString(folder.resolve(name), "#!/bin/sh\n" + text + "\n");
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private void assertDoesTheWork(String workload, RaceSide side, GhcPeer ghc) throws Exception {
    RaceResult result =
        new RaceRunner(workload, SIZES.get(workload), ghc, new AotCache(), Patience.USUAL)
            .run(workspace(), side, 1);
    assertThat(result.problem()).isNull();
    Report report = result.report();
    assertThat(report.wallMs()).isPositive().isLessThan(result.processMs());
    if (workload.equals("binary-trees")) {
      assertThat(report.maxStallMs()).isNull();
      assertThat(report.allocatedBytes()).isGreaterThan(TREE_BYTES * 95 / 100);
    } else {
      assertThat(report.maxStallMs()).isPositive().isLessThan(report.wallMs());
    }
  }

  @Test
  void javaPeerReachesTheRecordedChecksums() throws Exception {
    assertDoesTheWork("binary-trees", RaceSide.ZGC_ROOMY, absentGhc());
    assertDoesTheWork("window", RaceSide.G1_ROOMY, absentGhc());
    assertDoesTheWork("kv", RaceSide.PARALLEL_ROOMY, absentGhc());
    assertDoesTheWork("cache", RaceSide.G1_ROOMY, absentGhc());
  }

  @Test
  void ghcPeerReachesTheRecordedChecksumsWithoutSharingTrees() throws Exception {
    Installed.assumeGhcTool("ghc");
    GhcPeer ghc = new GhcPeer("ghc");
    for (String workload : SIZES.keySet()) {
      for (RaceSide side : List.of(RaceSide.GHC_COPYING, RaceSide.GHC_NONMOVING)) {
        assertDoesTheWork(workload, side, ghc);
      }
    }
  }

  @Test
  void tightHeapIsThePeakOfGharialsBestSide() throws Exception {
    RaceRunner runner = new RaceRunner("kv", 500, absentGhc(), new AotCache(), Patience.USUAL);
    Report best = runner.run(workspace(), RaceSide.BEST, 1).report();
    RaceResult tight = runner.run(workspace(), RaceSide.G1_TIGHT, 1);
    assertThat(tight.flags()).contains("-Xmx" + Math.ceilDiv(best.peakHeapBytes(), 1 << 20) + "m");
    assertThat(tight.report().checksum()).isEqualTo(best.checksum());
  }

  @Test
  void absentPeerIsListedWithTheCommandThatInstallsIt() throws Exception {
    RaceRunner runner = new RaceRunner("kv", 1000, absentGhc(), new AotCache(), Patience.USUAL);
    assertThat(runner.run(workspace(), RaceSide.GHC_COPYING, 1).problem())
        .contains("not installed", "apt-get install ghc");
  }

  @Test
  void peerThatRunsOutOfMemoryIsNotStartedAgain() throws Exception {
    RaceRunner runner =
        new RaceRunner("kv", 1000, ghcWhoseProgramRuns("exit 251"), new AotCache(), Patience.USUAL);
    for (int round = 1; round <= 2; round++) {
      assertThat(runner.run(workspace(), RaceSide.GHC_COPYING, round).problem())
          .isEqualTo("ran out of memory in round 1");
    }
    assertThat(Files.readAllLines(folder.resolve("starts"))).hasSize(1);
  }

  @Test
  void jvmWhoseHeapIsTooSmallIsReportedAsOutOfMemory() throws Exception {
    RaceRunner runner =
        new RaceRunner("cache", 400_000_000, absentGhc(), new AotCache(), Patience.USUAL);
    assertThat(runner.run(workspace(), RaceSide.G1_ROOMY, 1).problem())
        .startsWith("ran out of memory in 1024 MiB");
  }

  @Test
  void peerThatNeverEndsIsStopped() throws Exception {
    Patience brief = new Patience(Duration.ofMillis(100), Duration.ofMillis(100));
    RaceRunner runner =
        new RaceRunner(
            "kv", 1000, ghcWhoseProgramRuns("exec tail -f /dev/null"), new AotCache(), brief);
    assertThat(runner.run(workspace(), RaceSide.GHC_COPYING, 1).problem())
        .startsWith("was stopped");
  }

  @Test
  void wrongChecksumOrACrashFailsTheStep() throws Exception {
    Map<String, String> failures =
        Map.of("echo '{\"checksum\": \"7\"}'", "wrong checksum 7", "exit 9", "exit status 9");
    for (Map.Entry<String, String> failure : failures.entrySet()) {
      RaceRunner runner =
          new RaceRunner(
              "kv", 1000, ghcWhoseProgramRuns(failure.getKey()), new AotCache(), Patience.USUAL);
      assertThatThrownBy(() -> runner.run(workspace(), RaceSide.GHC_COPYING, 1))
          .isInstanceOf(StepFailedException.class)
          .hasMessageStartingWith(failure.getValue());
    }
  }
}
