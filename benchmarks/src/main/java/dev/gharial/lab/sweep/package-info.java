/**
 * Sweeps of runtime flags.
 *
 * <p>A {@link SweepPlan} crosses workloads with the {@link Combination}s of its {@link Axis} list,
 * and deals the runs to {@link Shard}s. {@link Sweep} hands them to the harness, after a {@link
 * Preflight}. Each becomes a {@link SweepRun} in a {@link SweepFolder}, which {@link Merge} joins
 * with others, and {@link SweepReport} describes.
 */
@NullMarked
package dev.gharial.lab.sweep;

import org.jspecify.annotations.NullMarked;
