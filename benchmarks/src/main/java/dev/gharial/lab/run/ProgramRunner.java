package dev.gharial.lab.run;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Runs a lazy program on a new heap and gathers the measurements. */
public final class ProgramRunner {
  private ProgramRunner() {}

  /**
   * Runs {@code plan}, sampling memory at the interval unless it is null. The heap is closed by the
   * time this returns or throws.
   */
  public static Run run(
      ProgramPlan plan, @Nullable Duration sampleInterval, Appendable out, Appendable err) {
    Meter meter = new Meter(plan.options(), sampleInterval);
    Meter.Timing timing =
        meter.measure(
            heap -> {
              long start = System.nanoTime();
              plan.run(heap, out, err);
              return new Meter.Timing(start, System.nanoTime(), null, new Durations(), null);
            });
    return meter.run(
        new Meter.Subject(
            plan.name(), plan.size(), plan.seed(), plan.options().capabilities(), null),
        timing);
  }
}
