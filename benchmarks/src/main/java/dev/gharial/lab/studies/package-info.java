/**
 * What the suite measures. Each class declares a {@link Study}: its steps, and how a {@link Digest}
 * turns their results into sections of the report. {@link RunStudies} declares the smallest. A
 * {@link Preset} says how often they are repeated.
 *
 * <ul>
 *   <li>Four studies give the answers that the report opens with: {@link KernelStudy}, {@link
 *       BitmapStudy}, {@link MissStudy} and {@link RaceStudy}. {@link ManualFigures} picks the
 *       manual's figures from them.
 *   <li>{@link Runs} makes the steps that run a workload, {@link MarkTable} those that time mark
 *       loops, and {@link Racer} those of the peers. {@link Heaps} gives them the real heaps.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.studies;

import org.jspecify.annotations.NullMarked;
