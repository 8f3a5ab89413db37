/**
 * Runs a workload or a lazy program on a heap and measures it.
 *
 * <p>{@link dev.gharial.lab.run.WorkloadRunner} turns a {@link dev.gharial.lab.run.RunPlan} into a
 * {@link dev.gharial.lab.run.Run}: the stored {@link dev.gharial.lab.run.RunResult} and the
 * histograms behind it. Pauses are the collector's own account. Stalls come from each mutator's
 * {@code StallClock}, and so include whatever that account misses. {@link
 * dev.gharial.lab.run.ProgramRunner} does the same for a lazy program, which has no stalls.
 *
 * <p>{@code PauseRecorder} keeps each pause for the {@link dev.gharial.lab.run.Timeline}, from
 * which {@link dev.gharial.lab.run.Utilisation} is computed. At a fixed rate a {@code Pacer} takes
 * the stall clock's place, and gives {@link dev.gharial.lab.run.Responses}.
 */
@NullMarked
package dev.gharial.lab.run;

import org.jspecify.annotations.NullMarked;
