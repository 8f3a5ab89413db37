/**
 * Native memory. {@code Memory} is the process's one segment, {@code Pages} asks the operating
 * system for it, {@code Prefetch} is the prefetch instruction, and {@code WordStack} is the chunked
 * stack behind every work list and remembered set.
 *
 * <p>{@code NativeCalls}, {@code Priority} and {@code Usage} are the other calls to the C library.
 * {@code Padded} keeps the hot fields of two threads off one cache line.
 */
@NullMarked
package dev.gharial.kernels.memory;

import org.jspecify.annotations.NullMarked;
