package dev.gharial.lab.suite.runs;

import static dev.gharial.lab.suite.study.RunResults.timed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.cli.Main;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.suite.study.Workspace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventLogStudyTest {
  private final EventLogStudy study = new EventLogStudy(Preset.STANDARD, "--size", "1000");

  private Verdict verdict(List<Measured<RunResult>> results) {
    return Summary.targetsOf(study.sections(results, Optional.empty())).getFirst().verdict();
  }

  @Test
  void logMayCostThreePerCent() {
    Measured<RunResult> off = timed("eventlog/kv/off", 1000);
    assertThat(verdict(List.of(off, timed("eventlog/kv/on", 1029)))).isEqualTo(Verdict.MET);
    assertThat(verdict(List.of(off, timed("eventlog/kv/on", 1031)))).isEqualTo(Verdict.MISSED);
    assertThat(verdict(List.of(off))).isEqualTo(Verdict.NOT_MEASURED);
  }

  @Test
  void fivePairsTakeTurnsToGoFirst() {
    assertThat(study.steps())
        .extracting(step -> step.name().replace("eventlog/kv/", ""))
        .hasSize(10)
        .startsWith("off", "on", "on", "off");
  }

  @Test
  void onlyOneSideWritesALog(@TempDir Path folder) throws Exception {
    Workspace workspace =
        new Workspace(Main.class.getName(), folder, folder, Duration.ofMinutes(1));
    study.steps().get(0).action().run(workspace);
    assertThat(folder.resolve("kv.eventlog")).doesNotExist();
    RunResult logged = study.steps().get(1).action().run(workspace);
    assertThat(logged.flags()).contains("-l").noneMatch(flag -> flag.contains(folder.toString()));
    assertThat(folder.resolve("kv.eventlog")).isNotEmptyFile();
  }
}
