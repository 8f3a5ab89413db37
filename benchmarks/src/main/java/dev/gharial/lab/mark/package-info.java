/**
 * Mark loops, bound to a graph. A {@code Variant} names one, and {@code Marking} binds it and runs
 * checked cycles.
 *
 * <p>A variant's {@code Tracer} is a {@code KernelTracer} or a {@code ParallelTracer}, which drive
 * the runtime's marker in an {@code IsolatingLoader}, or else one of the {@code NativeMarkers}. A
 * {@code CLibrary} is a source in {@code peers} that the {@code NativeCompiler} has built.
 */
@NullMarked
package dev.gharial.lab.mark;

import org.jspecify.annotations.NullMarked;
