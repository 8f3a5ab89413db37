package dev.gharial.lab.run;

import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.HeapOptions;
import org.jspecify.annotations.Nullable;

/**
 * What to run: each of {@code mutators} threads does the whole workload, all in one heap.
 *
 * @param rate operations a second on each thread, or null for as fast as it can
 */
public record RunPlan(
    Workload workload,
    int size,
    long seed,
    int mutators,
    HeapOptions options,
    @Nullable Integer rate) {

  /** Throws {@link IllegalArgumentException}, worded for the command line, if it cannot run. */
  public RunPlan {
    Runnables.requireSize(workload, size);
    if (rate != null && rate < 1) {
      throw new IllegalArgumentException("--rate must be at least 1, not " + rate);
    }
    if (rate != null && !workload.hasOperations()) {
      throw new IllegalArgumentException(
          "--rate paces operations, and " + workload.name() + " has none");
    }
    if (mutators < 1) {
      throw new IllegalArgumentException("--mutators must be at least 1, not " + mutators);
    }
    if (mutators > options.capabilities()) {
      throw new IllegalArgumentException(
          "--mutators "
              + mutators
              + " is more than -N"
              + options.capabilities()
              + " allows; add +RTS -N"
              + mutators);
    }
  }
}
