/**
 * What every study of the suite is made of.
 *
 * <ul>
 *   <li>A {@link Study} names its {@link Step}s, and turns their results into sections of the
 *       report. A {@link Preset} says how long they measure.
 *   <li>A step starts its processes through a {@link Workspace}, with the {@link AotCache} if their
 *       start-up is timed too.
 *   <li>{@link WorkloadRuns} holds a run to its checksum, and a {@link Configuration} is its flags.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.suite.study;

import org.jspecify.annotations.NullMarked;
