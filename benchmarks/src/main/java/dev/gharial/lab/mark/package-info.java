/**
 * The comparison behind {@code gharial mark}. {@code MarkComparison} times each {@code Contender}
 * on one graph and gives a {@code MarkResult}. A contender's {@code Tracer} is either a {@code
 * KernelTracer}, which drives the runtime's marker in an {@code IsolatingLoader}, or a loop of the
 * {@code NativePeer}, which the {@code NativeCompiler} builds from {@code peers/mark.c}.
 */
@NullMarked
package dev.gharial.lab.mark;

import org.jspecify.annotations.NullMarked;
