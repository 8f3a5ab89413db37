/**
 * The JMH benchmarks: one class for each kernel ({@code AllocateBenchmark}, {@code
 * EvacuateBenchmark}, {@code MarkBenchmark}, {@code SweepBenchmark}), then the write barrier, the
 * public API's fast paths and whole workloads. Parameters are spelled as the runtime's flags are.
 *
 * <p>Only {@code WorkloadBenchmark} allocates on the Java heap once it is set up. JMH's {@code gc}
 * profiler counts set-ups between invocations too, so those allocate nothing either.
 */
@NullMarked
package dev.gharial.lab.jmh;

import org.jspecify.annotations.NullMarked;
