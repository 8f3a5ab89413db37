package dev.gharial.lab.run;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run of a workload or a lazy program, as {@code run --json} stores it.
 *
 * @param workload its name, or that of the file
 * @param size null for a lazy program that was given none, as is the seed
 * @param mutators for a lazy program, the capabilities
 * @param flags every runtime setting, in canonical form
 * @param checksum an unsigned decimal, kept as text because JSON readers round large numbers; null
 *     for a lazy program
 * @param wallMs the workload alone
 * @param startupMs from the start of the process to the start of the workload
 * @param cpuMs processor time of the whole process while the workload ran; null where unknown
 * @param maxPauseMs like the other figures of pauses, from the request to stop until the mutator
 *     runs again
 * @param maxStallMs the longest time between the ends of two consecutive operations, on a mutator's
 *     own clock; null for a workload that has no operations, and at a fixed rate
 * @param allocatedBytes of objects, as are the bytes copied
 * @param maxLiveBytes the most that a major collection found alive
 * @param peakHeapBytes of the heap with its side tables
 * @param peakResidentBytes of the whole process, the JVM included; null where unknown
 * @param responses null unless the run was at a fixed rate
 * @param timeline null in a stored result that has none
 * @param p99StopTheWorldMs of the pauses other than waits and paging; null in a stored result that
 *     has none
 * @param memory null unless it was sampled
 * @param liveObjects of a replayed graph; null for anything else, as are the next two
 * @param fullCollectionMs one collection of that graph, after the run and in no other figure
 * @param ghcCollectionMs GHC's own collection of it; null unless it was captured from GHC
 */
public record RunResult(
    int formatVersion,
    String workload,
    @Nullable Integer size,
    @Nullable Long seed,
    int mutators,
    List<String> flags,
    @Nullable String checksum,
    double wallMs,
    double startupMs,
    @Nullable Double cpuMs,
    double maxPauseMs,
    double p99PauseMs,
    double p50PauseMs,
    double totalPauseMs,
    long pauseCount,
    @Nullable Double maxStallMs,
    long allocatedBytes,
    long copiedBytes,
    long maxLiveBytes,
    long peakHeapBytes,
    @Nullable Long peakResidentBytes,
    long minorCollections,
    long majorCollections,
    @Nullable Responses responses,
    @Nullable Timeline timeline,
    @Nullable Double p99StopTheWorldMs,
    @Nullable List<MemorySample> memory,
    @Nullable Long liveObjects,
    @Nullable Double fullCollectionMs,
    @Nullable Double ghcCollectionMs) {

  /** The version of the format that this build writes. */
  public static final int FORMAT_VERSION = 1;
}
