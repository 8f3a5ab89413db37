package dev.gharial.lab.suite.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.suite.runs.InterpreterStudy.Result;
import dev.gharial.lab.suite.runs.InterpreterStudy.Times;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.suite.study.Workspace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InterpreterStudyTest {
  @TempDir Path folder;

  private static Measured<Result> round(String program, double ours, double ghcs) {
    return new Measured<>(
        "runghc/" + program, new Result("runghc 9", List.of(new Times(1, ours, ghcs))));
  }

  @Test
  void eachProgramIsJudgedByItsMedians() {
    List<Measured<Result>> rounds =
        List.of(
            round("sieve", 2, 4),
            round("sieve", 9, 4),
            round("sieve", 1, 5),
            round("queens", 6, 4));
    InterpreterStudy study = new InterpreterStudy(Preset.STANDARD, "runghc");
    assertThat(Summary.targetsOf(study.sections(rounds, Optional.empty())))
        .extracting(Target::figure, Target::verdict)
        .containsExactly(tuple(0.5, Verdict.MET), tuple(1.5, Verdict.MISSED));
  }

  @Test
  void withoutRunghcTheTargetIsNotMeasured() throws Exception {
    InterpreterStudy study =
        new InterpreterStudy(Preset.QUICK, folder.resolve("absent").toString());
    Step<Result> step = study.steps().getFirst();
    Result result =
        step.action().run(new Workspace("unused", folder, folder, Duration.ofMinutes(1)));
    assertThat(
            Summary.targetsOf(
                study.sections(List.of(new Measured<>(step.name(), result)), Optional.empty())))
        .extracting(Target::verdict, Target::detail)
        .containsExactly(tuple(Verdict.NOT_MEASURED, "runghc is not installed"));
  }

  @Test
  void outputThatDiffersFromGhcsFailsTheStep() {
    assertThatThrownBy(() -> LazyStudy.requireSameOutput("1\n", "2\n"))
        .isInstanceOf(StepFailedException.class)
        .hasMessage("printed [1], but GHC prints [2]");
  }
}
