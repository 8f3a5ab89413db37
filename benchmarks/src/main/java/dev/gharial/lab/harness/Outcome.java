package dev.gharial.lab.harness;

import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Results;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a step ended. None of its text holds a folder of this machine.
 *
 * @param run null unless it succeeded
 * @param problem one line on why it failed or was left out; otherwise empty
 * @param log what its last process printed, if it failed
 */
public record Outcome(
    Step step,
    Results.@Nullable Run run,
    List<Measurement> measurements,
    String problem,
    String log) {
  /** For a command that has no use for the other steps once one has failed. */
  public void requireSuccess() {
    if (run == null) {
      // A process that refused its input has said why in one line.
      if (problem.matches(
          ".*(IllegalArgumentException|UncheckedIOException|Refusal|exit status 2): .*")) {
        throw new IllegalArgumentException(
            problem.replaceFirst(".*?(Exception|Refusal|exit status 2): (gharial: )?", ""));
      }
      throw new IllegalStateException(problem);
    }
  }
}
