/**
 * Mark loops, bound to a graph. A {@code Variant} names one, and {@code Marking} binds it and runs
 * checked cycles.
 *
 * <p>A variant's {@code Tracer} is a {@code KernelTracer}, which drives the runtime's markers in an
 * {@code IsolatingLoader}, or else one of the {@code NativeMarkers}. A {@code CLibrary} is a source
 * in {@code peers}, compiled and loaded.
 */
@NullMarked
package dev.gharial.lab.mark;

import org.jspecify.annotations.NullMarked;
