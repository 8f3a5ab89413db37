/**
 * Runs a workload or a lazy program on a heap and measures it.
 *
 * <ul>
 *   <li>{@link Runnables#resolve} finds and checks whatever a user may ask to run.
 *   <li>A {@link RunPlan} runs a workload and gives a {@link Run}: the stored {@link RunResult} and
 *       the histograms behind it. A {@link ProgramPlan} does the same for a lazy program. Both
 *       measure with a {@code Meter}, and on request a {@code MemorySampler}.
 *   <li>Pauses are the collector's own account. {@code PauseRecorder} keeps each for the {@link
 *       Timeline}, from which {@link Utilisation} is computed.
 *   <li>Stalls come from the {@code StallClock} of each thread, and so include whatever that
 *       account misses. At a fixed rate a {@code Pacer} takes the clock's place, and gives {@link
 *       Responses}. A lazy program has neither.
 *   <li>A {@link Cancellation} ends a run early.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.run;

import org.jspecify.annotations.NullMarked;
