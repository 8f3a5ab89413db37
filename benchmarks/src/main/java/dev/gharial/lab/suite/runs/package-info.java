/**
 * The studies that time whole programs with {@code gharial run}.
 *
 * <ul>
 *   <li>{@link WorkloadStudy} runs the workloads across collectors and nurseries. {@link
 *       WorkloadPauses}, {@link WorkloadTradeOffs} and {@link WorkloadSection} describe the runs.
 *   <li>{@link ResponseStudy}, {@link MutatorsStudy}, {@link EventLogStudy} and {@link
 *       BaselineStudy} each vary one thing more: the rate, the threads, the log and the build.
 *   <li>{@link LazyStudy} runs the lazy programs, and {@link InterpreterStudy} holds them against
 *       {@code runghc}.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.suite.runs;

import org.jspecify.annotations.NullMarked;
