package dev.gharial.lab.run;

/** Runs a lazy program on a new heap and gathers the measurements. */
public final class ProgramRunner {
  private ProgramRunner() {}

  /** Runs {@code plan}. The heap is closed by the time this returns or throws. */
  public static Run run(ProgramPlan plan, Appendable out, Appendable err) {
    Meter meter = new Meter(plan.options());
    Meter.Timing timing =
        meter.measure(
            heap -> {
              long start = System.nanoTime();
              plan.program().run(heap, out, err, plan.arguments());
              return new Meter.Timing(start, System.nanoTime(), null, new Durations(), null);
            });
    return meter.run(
        new Meter.Subject(
            plan.name(), plan.size(), plan.seed(), plan.options().capabilities(), null),
        timing);
  }
}
