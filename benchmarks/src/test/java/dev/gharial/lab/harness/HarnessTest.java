package dev.gharial.lab.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.process.ChildJvm;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HarnessTest {
  @TempDir Path folder;
  private final StringWriter log = new StringWriter();

  private Harness harness() throws IOException {
    return new Harness(folder, new PrintWriter(log));
  }

  private static Step shell(String name, String line) {
    return new Step(name, "", 1, workspace -> workspace.start(List.of("sh", "-c", line)));
  }

  @Test
  void sidesTakeTurnsToGoFirst() {
    assertThat(Step.inRounds(3, List.of(shell("a", ""), shell("b", ""))))
        .map(step -> step.name() + step.round())
        .containsExactly("a1", "b1", "b2", "a2", "a3", "b3");
  }

  @Test
  void failedOrLeftOutStepStopsNoOther() throws Exception {
    Step absent =
        new Step(
            "absent",
            "",
            1,
            workspace -> {
              throw new LeftOutException("no tool");
            });
    Step endless = shell("endless", "exec tail -f /dev/null").withTimeout(Duration.ofSeconds(1));
    List<ProcessHandle> before = ProcessHandle.current().children().toList();
    try (Harness harness = harness()) {
      harness.run(
          List.of(
              shell("crash", "echo in " + folder + " >&2; exit 3"),
              absent,
              endless,
              shell("fine", "")));
      assertThat(harness.failures())
          .containsExactly("crash: exit status 3: in $OUT", "endless: timed out after 1 s");
      assertThat(harness.notes()).contains("Left out absent: no tool.");
      assertThat(harness.results().steps("")).containsExactly("fine");
    }
    assertThat(ProcessHandle.current().children()).allMatch(before::contains);
  }

  @Test
  void loadLeavesOutTheLabsOwnProcesses() {
    String system = "cpu  1000 10 200 99999 50 0 5 30 0 0";
    String own = "7 (java) x) S 1 7 7 0 -1 4194304 9 9 0 0 100 20 600 80 20 0";
    assertThat(Load.ticksOfOthers(system, own)).isEqualTo(1240 - 800);
  }

  @Test
  void secondCommandSaysThatItWaitsAndThenRuns() throws Exception {
    List<String> options = List.of("-Dgharial.lock=" + System.getProperty("gharial.lock"));
    List<String> bench = List.of("bench", "layout", "--out", folder.resolve("out").toString());
    Process second;
    Harness first = harness();
    try (first) {
      second =
          new ProcessBuilder(
                  ChildJvm.command(
                      options,
                      System.getProperty("java.class.path"),
                      Workspace.COMMAND_LINE,
                      bench))
              .start();
      assertThat(second.errorReader().readLine())
          .contains("waiting", "process " + ProcessHandle.current().pid());
      assertThat(folder).isEmptyDirectory();
    }
    assertThat(second.waitFor()).isZero();
  }

  @Test
  void processesThatTakeTurnsNeverOverlapAndAFailureLeavesNoneStopped() throws Exception {
    Assumptions.assumeTrue(TurnTaking.AVAILABLE);
    List<String> busy = List.of("sh", "-c", "i=0; while [ $i -lt 400000 ]; do i=$((i+1)); done");
    List<ProcessHandle> before = ProcessHandle.current().children().toList();
    try (Harness harness = harness()) {
      Workspace workspace = harness.workspace(shell("turns", ""));
      List<TurnTaking.Turns> turns = TurnTaking.run(workspace, List.of(busy, busy));
      assertThat(turns.getFirst().spans())
          .hasSizeGreaterThan(1)
          .allSatisfy(span -> assertThat(turns.getLast().within(span[0], span[1])).isZero());
      assertThatThrownBy(() -> TurnTaking.run(workspace, List.of(busy, List.of("false"))))
          .hasMessage("exit status 1");
    }
    assertThat(ProcessHandle.current().children()).allMatch(before::contains);
  }
}
