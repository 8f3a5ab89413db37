package dev.gharial.lab.suite.study;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.workloads.Workloads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Runs of the built-in workloads, each held to its recorded checksum. */
public final class WorkloadRuns {
  private WorkloadRuns() {}

  /** How long a process takes to run a workload at its default size. */
  public static Duration estimate(String workload) {
    return Duration.ofMillis(workload.equals("window") ? 3000 : 6500);
  }

  /** Runs {@code gharial run}, and fails unless it gives the known checksum. */
  public static RunResult checked(Workspace workspace, List<String> arguments)
      throws StepFailedException, IOException, InterruptedException {
    RunResult result = workspace.gharial(arguments, RunResult.class);
    requireKnownChecksum(result);
    return result;
  }

  public static void requireKnownChecksum(RunResult result) throws StepFailedException {
    Integer size = result.size();
    Long seed = result.seed();
    OptionalLong known =
        size == null || seed == null
            ? OptionalLong.empty()
            : Workloads.knownChecksum(result.workload(), size, seed);
    if (known.isEmpty()) {
      throw new StepFailedException("no checksum is known for size " + result.size());
    }
    String expected = Long.toUnsignedString(known.getAsLong());
    if (!expected.equals(result.checksum())) {
      throw new StepFailedException(
          "wrong checksum " + result.checksum() + ", expected " + expected);
    }
  }
}
