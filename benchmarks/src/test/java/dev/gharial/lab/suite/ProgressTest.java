package dev.gharial.lab.suite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.suite.study.Step;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static Step<String> step(String name, int round) {
    return new Step<>(name, round, Duration.ofSeconds(30), workspace -> name);
  }

  @Test
  void timeLeftLearnsFromFinishedSteps() {
    List<Step<?>> steps = List.of(step("a", 1), step("b", 1), step("a", 2));
    StringWriter log = new StringWriter();
    Progress progress = new Progress(steps, new PrintWriter(log));
    progress.starting(steps.get(0));
    progress.finished(steps.get(0), Duration.ofSeconds(90));
    progress.starting(steps.get(1));

    // The repeat of a will take 90 s again, and b twice its estimate.
    assertThat(log.toString().lines()).containsExactly("[1/3, 1:30 left] a", "[2/3, 2:30 left] b");
  }
}
