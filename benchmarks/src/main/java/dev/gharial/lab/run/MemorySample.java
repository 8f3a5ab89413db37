package dev.gharial.lab.run;

import org.jspecify.annotations.Nullable;

/**
 * The memory in use at one moment of a run.
 *
 * @param ms since the first sample, which is taken just before the workload starts
 * @param liveBytes what the latest major collection found alive; 0 before the first
 * @param residentBytes of the whole process, the JVM included; null where unknown
 */
public record MemorySample(long ms, long heapBytes, long liveBytes, @Nullable Long residentBytes) {}
