package dev.gharial.lab.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Study.Measured;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SuiteTest {
  @TempDir Path parent;

  /** Stands in for the command line. Its arguments are a behaviour and the file to write. */
  static final class Child {
    public static void main(String[] arguments) throws Exception {
      Path output = Path.of(arguments[1]);
      String jdk = System.getProperty("java.home");
      switch (arguments[0]) {
        case "crash" -> throw new IllegalStateException("broken in " + jdk);
        case "hang" -> new CountDownLatch(1).await();
        case "silent" -> System.out.println("done");
        case "garbled" -> Files.writeString(output, "{");
        default ->
            JsonFiles.write(
                output,
                jdk
                    + "/bin/java "
                    + output
                    + " "
                    + ManagementFactory.getRuntimeMXBean().getInputArguments());
      }
    }
  }

  private record ChildStudy(List<String> behaviours) implements Study<String> {
    @Override
    public List<Step<String>> steps() {
      return behaviours.stream()
          .map(
              name ->
                  new Step<>(
                      name,
                      1,
                      Duration.ofSeconds(1),
                      space ->
                          space.gharial(List.of(name, space.output().toString()), String.class)))
          .toList();
    }

    @Override
    public List<Section> sections(List<Measured<String>> results, Optional<Spread> noiseFloorMs) {
      Experiment chart =
          Experiment.bars("Answers", "kind", "count", "steps")
              .point("count", "all", Spread.of(results.size()))
              .target(
                  new Target.Goal("many", Target.Relation.AT_LEAST, 9, "steps")
                      .judge(results.size(), ""))
              .build("");
      return List.of(new Section("Child", List.of(), "", List.of(), List.of(chart)));
    }
  }

  private Suite.Outcome run(String... behaviours) throws Exception {
    Plan plan = new Plan(Preset.QUICK, "^(?!noise)", List.of(new ChildStudy(List.of(behaviours))));
    return Suite.run(
        plan,
        Child.class,
        ResultFolder.at(parent.resolve("out")),
        new PrintWriter(new StringWriter()));
  }

  @Test
  void runWritesItsFolderWithoutPathsOfThisMachineAndAMissIsNoFailure() throws Exception {
    run("answer");

    assertThat(FileTrees.files(parent))
        .containsExactly("out/index.html", "out/results.csv", "out/summary.json");
    Summary summary = JsonFiles.read(parent.resolve("out/summary.json"), Summary.class);
    assertThat(summary.files()).containsExactly("index.html", "results.csv", "summary.json");
    assertThat(summary.failures()).isEmpty();
    assertThat(summary.targets()).extracting(Target::verdict).containsExactly(Verdict.MISSED);
    assertThat(summary.runs().getFirst().result())
        .isEqualTo("$JAVA_HOME/bin/java $SCRATCH/output.json " + summary.environment().jvmFlags());
  }

  @Test
  void failedRunNamesEachFailedStepAndKeepsThePreviousResults() throws Exception {
    run("answer");
    String before = Files.readString(parent.resolve("out/summary.json"));

    Suite.Outcome outcome = run("crash", "silent", "garbled", "answer");

    List<String> failures = outcome.summary().failures();
    assertThat(failures).hasSize(3);
    assertThat(failures.get(0)).startsWith("crash: exit status 1").endsWith("broken in $JAVA_HOME");
    assertThat(failures.get(1)).isEqualTo("silent: wrote no result");
    assertThat(failures.get(2)).startsWith("garbled: cannot read $SCRATCH/output.json");
    assertThat(outcome.summary().runs()).extracting(Results.Run::step).containsExactly("answer");
    assertThat(parent.resolve("out/summary.json")).hasContent(before);
    assertThat(outcome.report()).isEqualTo(parent.toRealPath().resolve("out.failed/index.html"));
    assertThat(parent.resolve("out.failed/log/crash-1.txt")).content().contains("Child.main");
  }

  @Test
  void childThatOutlastsItsTimeIsKilled() {
    List<ProcessHandle> before = ProcessHandle.current().children().toList();
    assertThatThrownBy(
            () ->
                ChildJvm.run(
                    System.getProperty("java.class.path"),
                    Child.class.getName(),
                    List.of("hang", "unused"),
                    Duration.ofSeconds(1),
                    parent.resolve("log")))
        .hasMessage("timed out after 1 s");
    assertThat(ProcessHandle.current().children()).allMatch(before::contains);
  }
}
