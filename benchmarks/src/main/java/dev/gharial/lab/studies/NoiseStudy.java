package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** The noise floor: the longest stall of a loop that has no collector to wait for. */
public record NoiseStudy(Preset preset) {
  private static final String NAME = "noise";
  private static final String WHAT = "noise floor";

  /** About as long as a workload, since a longer loop meets a longer stall. */
  private static final int LOOP_MS = 2000;

  private static final long WARM_UP_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final int WARM_UP_CALLS = 10;

  /** The longest stall in a loop that ran for {@code durationMs}. */
  record Result(long durationMs, double maxStallMs) {}

  public Study study() {
    Step.Action probe =
        workspace -> {
          List<String> arguments = List.of(workspace.output().toString());
          Result result = workspace.probe(NoiseStudy.class, arguments, Result.class);
          workspace.recorder().add(WHAT, "ms", result.maxStallMs());
          return result;
        };
    return new Study(preset.choose(1, 3, 9), List.of(new Step(NAME, "", 2.5, probe)))
        .section("Noise floor", preset.command(NAME), this::describe);
  }

  static Optional<Spread> floor(Results results) {
    return Optional.of(results.series(NAME, WHAT))
        .filter(each -> !each.isEmpty())
        .map(Series::spread);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "A loop that only reads the clock, for 2 s in a fresh JVM. A pause or a stall no longer"
            + " than this may be the machine's doing, and not the collector's.");
    digest
        .bars("Noise floor", "program", "longest stall", "ms")
        .point("longest stall", "idle loop", results.series(NAME, WHAT));
  }

  /** The step's process, which only reads the clock. Takes the JSON file to write. */
  public static void main(String[] arguments) {
    LongSupplier clock = System::nanoTime;
    for (int i = 0; i < WARM_UP_CALLS; i++) {
      longestGap(clock, WARM_UP_NANOS);
    }
    long gap = longestGap(clock, TimeUnit.MILLISECONDS.toNanos(LOOP_MS));
    JsonFiles.write(Path.of(arguments[0]), new Result(LOOP_MS, gap / 1e6));
  }

  static long longestGap(LongSupplier clock, long duration) {
    long start = clock.getAsLong();
    long previous = start;
    long longest = 0;
    while (previous - start < duration) {
      long now = clock.getAsLong();
      longest = Math.max(longest, now - previous);
      previous = now;
    }
    return longest;
  }
}
