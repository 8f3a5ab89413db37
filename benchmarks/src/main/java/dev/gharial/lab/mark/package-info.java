/**
 * The comparison behind {@code gharial mark}. {@code MarkComparison} times each {@code Contender}
 * on one graph and gives a {@code MarkResult}; {@code BitmapProbe} times only the two bitmaps.
 *
 * <p>A contender's {@code Tracer} is a {@code KernelTracer} or a {@code ParallelTracer}, which
 * drive the runtime's marker in an {@code IsolatingLoader}, or else a loop of the {@code
 * NativePeer}, which the {@code NativeCompiler} builds from {@code peers/mark.c}.
 */
@NullMarked
package dev.gharial.lab.mark;

import org.jspecify.annotations.NullMarked;
