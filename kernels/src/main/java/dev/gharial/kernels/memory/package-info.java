/**
 * Native memory. {@code Memory} is the process's one segment, {@code Reservation} maps it within
 * the {@code Allowance} that {@code SystemFiles} show, and {@code Pages} makes the system calls.
 * {@code Prefetch} is the prefetch instruction, and {@code WordStack} is the chunked stack behind
 * every work list and remembered set.
 *
 * <p>{@code NativeCalls}, {@code Priority} and {@code Usage} are the other calls to the C library.
 * {@code Padded} keeps the hot fields of two threads off one cache line.
 */
@NullMarked
package dev.gharial.kernels.memory;

import org.jspecify.annotations.NullMarked;
