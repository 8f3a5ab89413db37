package dev.gharial.lab.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.studies.Digest;
import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.studies.Study;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SuiteTest {
  @TempDir Path parent;
  private final List<String> ran = new ArrayList<>();
  private String interruptAt = "";

  /** Two sides, of which {@code broken} fails. */
  private Study study(String... sides) {
    List<Step> once =
        Stream.of(sides).map(side -> new Step("work", side, 1, this::measure)).toList();
    return new Study(2, once).section("Work", "", SuiteTest::describe);
  }

  private static void describe(Digest digest, Results results) {
    Target.Goal goal = new Target.Goal("short", Target.Relation.UNDER, 1, "ms");
    digest
        .chart(Experiment.bars("Times", "side", "time", "ms"))
        .point("time", "a", results.series("work/a", "time"))
        .target(goal.judge(Estimate.of(results.series("work/a", "time")), ""));
  }

  private Object measure(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    Step step = workspace.step();
    if (step.label().equals(interruptAt)) {
      throw new InterruptedException();
    }
    ran.add(step.side() + step.round());
    workspace.recorder().add("time", "ms", 5);
    return workspace.start(
        List.of("sh", "-c", "echo said >&2; test " + step.side() + " != broken"));
  }

  private Suite.Report run(String command, String... sides) throws Exception {
    Plan plan =
        new Plan(
            Preset.QUICK,
            command,
            Plan.select(Preset.QUICK, "^work", List.of(study(sides))),
            List.of());
    return Suite.run(
        plan, ResultFolder.at(parent.resolve("out")), new PrintWriter(new StringWriter()));
  }

  @Test
  void runWritesItsFolderAndAMissIsNoFailure() throws Exception {
    run("bench", "a", "b");
    assertThat(FileTrees.files(parent))
        .containsExactly("out/index.html", "out/results.csv", "out/summary.json");
    Summary summary = JsonFiles.read(parent.resolve("out/summary.json"), Summary.class);
    assertThat(summary.files()).containsExactly("index.html", "results.csv", "summary.json");
    assertThat(summary.targets())
        .extracting(Target::verdict)
        .containsExactly(Target.Verdict.MISSED);
    assertThat(summary.measurements())
        .map(each -> each.name() + each.process())
        .containsExactly("work/a: time1", "work/b: time1", "work/b: time2", "work/a: time2");
  }

  @Test
  void failedRunKeepsThePreviousResultsAndTheStepsLog() throws Exception {
    run("bench", "a");
    String before = Files.readString(parent.resolve("out/summary.json"));
    Suite.Report report = run("bench", "broken", "a");
    assertThat(report.summary().failures())
        .hasSize(2)
        .first()
        .isEqualTo("work/broken: exit status 1: said");
    assertThat(report.summary().measurements()).allMatch(each -> each.side().equals("a"));
    assertThat(parent.resolve("out/summary.json")).hasContent(before);
    assertThat(parent.resolve("out.failed/log/work-broken-1.txt")).hasContent("said");
  }

  @ParameterizedTest
  @CsvSource({"bench, a1 b1 b2 b2 a2", "another command, a1 b1 b2 a1 b1 b2 a2"})
  void interruptedRunGoesOnFromTheLastWholePairIfTheCommandIsTheSame(String again, String steps)
      throws Exception {
    interruptAt = "work/a (round 2)";
    assertThatThrownBy(() -> run("bench", "a", "b")).isInstanceOf(InterruptedException.class);
    interruptAt = "";
    assertThat(run(again, "a", "b").summary().measurements()).hasSize(4);
    assertThat(String.join(" ", ran)).isEqualTo(steps);
    assertThat(FileTrees.files(parent)).allMatch(file -> file.startsWith("out/")).hasSize(3);
  }
}
