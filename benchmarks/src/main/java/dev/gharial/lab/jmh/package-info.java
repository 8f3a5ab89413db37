/**
 * The JMH benchmarks: one class for each kernel ({@code AllocateBenchmark}, {@code
 * EvacuateBenchmark}, {@code MarkBenchmark}, {@code SweepBenchmark}), then the machine's limits,
 * the write barrier, the public API's fast paths and whole workloads. Parameters are spelled as the
 * runtime's flags are.
 *
 * <p>A benchmark that compares has each {@code Side} take {@code Turns}, and holds them to one
 * {@code Agreement}. Its figures are secondary metrics, from {@code AgainstC} or from the profiler
 * {@code Sides}. Evacuation copies a {@code SurvivingNursery}, which a {@code GraphNursery} fills
 * from any graph and checks by a {@code HeapDigest}.
 *
 * <p>Of the others, only {@code WorkloadBenchmark} allocates on the Java heap once it is set up.
 * JMH's {@code gc} profiler counts set-ups between invocations too, so those allocate nothing.
 */
@NullMarked
package dev.gharial.lab.jmh;

import org.jspecify.annotations.NullMarked;
