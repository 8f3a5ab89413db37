/**
 * Starts every process that the lab measures, one at a time.
 *
 * <ul>
 *   <li>A plan is a list of {@link Step}s. {@link Step#inRounds} interleaves sides in pairs.
 *   <li>The {@link Harness} runs them, and keeps each {@link Outcome}. A failed step stops no
 *       other.
 *   <li>A step starts its process through its {@link Workspace}, and records its figures there.
 *       {@link Jmh} runs one fork of a benchmark.
 *   <li>{@link Load} notices other work on the machine, and {@link LabLock} keeps out the lab's
 *       own.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.harness;

import org.jspecify.annotations.NullMarked;
