package dev.gharial.lab.run;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.StgProgram;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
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
  private static final MethodHandle RUN_WITH_GAPS = findRunWithGaps();

  /** Only the lab gives a later argument without an earlier one, so that way is not exported. */
  private static MethodHandle findRunWithGaps() {
    MethodType type =
        MethodType.methodType(
            void.class, Heap.class, Appendable.class, Appendable.class, List.class);
    try {
      return MethodHandles.privateLookupIn(StgProgram.class, MethodHandles.lookup())
          .findVirtual(StgProgram.class, "runWithGaps", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the runtime is not the one that the lab was built with", e);
    }
  }

  /** Runs on a new heap, and samples memory at the interval unless it is null. */
  public Run run(@Nullable Duration sampleInterval, Appendable out, Appendable err) {
    Meter<Meter.Timing> meter;
    try (Heap heap = Heap.open(options)) {
      meter = new Meter<>(heap, sampleInterval, () -> time(heap, out, err));
    }
    return meter.run(
        new Meter.Subject(name, size, seed, options.capabilities(), options, null, null),
        meter.outcome);
  }

  private Meter.Timing time(Heap heap, Appendable out, Appendable err) {
    long start = System.nanoTime();
    try {
      RUN_WITH_GAPS.invokeExact(program, heap, out, err, List.of(argument(size), argument(seed)));
      return new Meter.Timing(start, System.nanoTime(), null, null);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("a lazy program threw a checked exception", e);
    }
  }

  private static OptionalLong argument(@Nullable Number given) {
    return given == null ? OptionalLong.empty() : OptionalLong.of(given.longValue());
  }
}
