/**
 * What the lab measured, and what follows from it.
 *
 * <ul>
 *   <li>A {@link Measurement} is the one kind of record. A step adds its own through a {@link
 *       Recorder}, and {@link Metric} names those of a workload's run.
 *   <li>{@link Results} holds all of a plan's. It gives each figure as a {@link Series}, with one
 *       value for each process.
 *   <li>{@link Estimate} computes every ratio and interval. A {@link Spread} only describes.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.results;

import org.jspecify.annotations.NullMarked;
