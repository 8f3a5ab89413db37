package dev.gharial.lab.suite.bounds;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.WorkloadRuns;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** What the studies of the bounds on pauses and memory share. */
final class Bounds {
  static final String NOT_RUN = "its steps were not selected, or failed";

  private Bounds() {}

  /** Repeats one round's steps, {@link Step#inTurn in turn}. */
  static <R> List<Step<R>> inRounds(Preset preset, List<Step<R>> once) {
    List<Step<R>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(1, 5, 7); round++) {
      for (Step<R> step : Step.inTurn(round, once)) {
        steps.add(new Step<>(step.name(), round, step.estimate(), step.action()));
      }
    }
    return steps;
  }

  /** One {@code gharial run} with these further arguments, which must give the known checksum. */
  static Step.Action<RunResult> run(String workload, int size, String... arguments) {
    return workspace -> run(workspace, workload, size, List.of(arguments));
  }

  private static RunResult run(Workspace workspace, String workload, int size, List<String> rest)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of("run", workload));
    arguments.addAll(List.of("--size", Integer.toString(size)));
    arguments.addAll(List.of("--json", workspace.output().toString()));
    arguments.addAll(rest);
    return WorkloadRuns.checked(workspace, arguments);
  }

  static <T> Spread megabytes(Collection<T> items, ToDoubleFunction<T> bytes) {
    return Spread.of(items, item -> bytes.applyAsDouble(item) / 1e6);
  }

  static String noiseFloor(Optional<Spread> noiseFloorMs) {
    return noiseFloorMs.map(floor -> floor.text() + " ms").orElse("unknown");
  }
}
