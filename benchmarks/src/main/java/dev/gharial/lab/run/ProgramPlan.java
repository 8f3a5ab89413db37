package dev.gharial.lab.run;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.StgProgram;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A lazy program to run. A null size or seed leaves that argument to the program's fallback. */
public record ProgramPlan(
    String name,
    StgProgram program,
    @Nullable Integer size,
    @Nullable Long seed,
    HeapOptions options) {
  /** Runs on a new heap, and samples memory at the interval unless it is null. */
  public Run run(@Nullable Duration sampleInterval, Appendable out, Appendable err) {
    return run(sampleInterval, out, err, new Cancellation());
  }

  /** As {@link #run(Duration, Appendable, Appendable)}, unless it is ended early. */
  public Run run(
      @Nullable Duration sampleInterval,
      Appendable out,
      Appendable err,
      Cancellation cancellation) {
    Runnable stop = Thread.currentThread()::interrupt;
    Meter<Meter.Timing> meter;
    try (Heap heap = Heap.open(options)) {
      meter =
          new Meter<>(
              heap,
              sampleInterval,
              () -> cancellation.during(stop, () -> time(heap, out, err, cancellation)));
    }
    return meter.run(
        new Meter.Subject(name, size, seed, options.capabilities(), options, null, null),
        meter.outcome);
  }

  private Meter.Timing time(Heap heap, Appendable out, Appendable err, Cancellation cancellation) {
    List<OptionalLong> arguments = List.of(argument(size), argument(seed));
    long start = System.nanoTime();
    Unexported.runWithGaps(program, heap, out, err, arguments, cancellation.userInterrupt);
    return new Meter.Timing(start, System.nanoTime(), null, null);
  }

  private static OptionalLong argument(@Nullable Number given) {
    return given == null ? OptionalLong.empty() : OptionalLong.of(given.longValue());
  }
}
