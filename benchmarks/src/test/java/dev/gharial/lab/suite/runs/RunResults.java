package dev.gharial.lab.suite.runs;

import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Study.Measured;
import java.util.List;

/** Results of {@code gharial run} for tests that care only about the time. */
final class RunResults {
  private RunResults() {}

  static Measured<RunResult> timed(String step, double wallMs) {
    return new Measured<>(
        step,
        new RunResult(
            1,
            "kv",
            1,
            0L,
            1,
            List.of(),
            "0",
            wallMs,
            1,
            null,
            1,
            1,
            1,
            wallMs / 2,
            1,
            null,
            0,
            0,
            0,
            0,
            null,
            1,
            1,
            null,
            null,
            null,
            null));
  }
}
