package dev.gharial.lab.studies;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One side's turn at one workload.
 *
 * @param runtime its name and version
 * @param processMs from starting the process until it ended, on the suite's clock
 * @param report null unless it finished
 * @param problem why it did not finish, to follow the side's name; otherwise null
 */
record RaceResult(
    int round,
    int size,
    String runtime,
    List<String> flags,
    double processMs,
    @Nullable Report report,
    @Nullable String problem) {
  static final String OUT_OF_MEMORY = "ran out of memory";

  /** What every side says of its own run: these fields of {@code gharial run --json}. */
  record Report(
      String checksum,
      double wallMs,
      @Nullable Double cpuMs,
      double startupMs,
      @Nullable Double maxStallMs,
      long allocatedBytes,
      long peakHeapBytes,
      @Nullable Long peakResidentBytes) {}

  boolean ranOutOfMemory() {
    return problem != null && problem.startsWith(OUT_OF_MEMORY);
  }

  /** The record of a later round, which a side that did not finish sits out. */
  RaceResult satOut(int laterRound) {
    return new RaceResult(laterRound, size, runtime, flags, 0, null, problem);
  }
}
