/**
 * What the suite measures. A {@link Study} names its steps, and turns their results into sections
 * of the report with a {@link Digest}. A {@link Preset} says how often they are repeated.
 *
 * <ul>
 *   <li>Four studies give the answers that the report opens with: {@link KernelStudy}, {@link
 *       BitmapStudy}, {@link MissStudy} and {@link RaceStudy}.
 *   <li>{@link Runs} makes the steps that run a workload, {@link MarkTable} those that time mark
 *       loops, and {@link Racer} those of the peers. {@link Heaps} gives them the real heaps.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.studies;

import org.jspecify.annotations.NullMarked;
