package dev.gharial.lab.suite.runs;

import static dev.gharial.lab.suite.study.RunResults.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.gharial.lab.cli.Main;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.suite.study.Workspace;
import dev.gharial.lab.workloads.Workloads;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BaselineStudyTest {
  private final Baseline baseline = new Baseline(Path.of("no-such.jar"));
  private final BaselineStudy study = new BaselineStudy(Preset.STANDARD, baseline);

  private Target target(double... ratios) {
    List<Measured<RunResult>> results = new ArrayList<>();
    for (int i = 0; i < ratios.length; i++) {
      String step = "compare/" + Workloads.all().get(i).name();
      results.add(timed(step + "/baseline", 100 * (i + 1)));
      results.add(timed(step + "/current", 100 * (i + 1) * ratios[i]));
    }
    return Summary.targetsOf(study.sections(results, Optional.empty())).getFirst();
  }

  @Test
  void geometricMeanOfTheRatiosIsJudged() {
    Target even = target(2, 0.5, 1.04, 1.04);
    assertThat(even.figure()).isCloseTo(Math.sqrt(1.04), within(1e-9));
    assertThat(even.verdict()).isEqualTo(Verdict.MET);
    assertThat(target(1, 1, 1, 1.22).verdict()).isEqualTo(Verdict.MISSED);
  }

  @Test
  void targetNeedsEveryWorkload() {
    assertThat(target(1, 1, 1).verdict()).isEqualTo(Verdict.NOT_MEASURED);
  }

  @Test
  void baselineStepRunsTheJarAndNotThisBuild(@TempDir Path folder) {
    Workspace workspace =
        new Workspace(Main.class.getName(), folder, folder, Duration.ofMinutes(1));
    assertThatThrownBy(() -> study.steps().getFirst().action().run(workspace))
        .isInstanceOf(StepFailedException.class)
        .hasMessageContaining(Main.class.getName());
  }
}
