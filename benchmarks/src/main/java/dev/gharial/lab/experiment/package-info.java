/**
 * Sweeps of runtime flags, and comparisons of result folders.
 *
 * <ul>
 *   <li>A {@code SweepPlan} crosses {@code Subject}s with the {@code Combination}s of its {@code
 *       Axis} list, and deals the runs to {@code Shard}s. {@code Preflight} checks every
 *       combination.
 *   <li>{@code Sweep} runs them. Each becomes a {@code SweepRun} in a {@code SweepFolder}, which
 *       {@code Merge} joins with others, and {@code SweepReport} describes.
 *   <li>{@code Results} reads any result folder as {@code Measure}s. {@code Comparison} pairs those
 *       of two folders, and {@code Ratio} holds the statistics.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.experiment;

import org.jspecify.annotations.NullMarked;
