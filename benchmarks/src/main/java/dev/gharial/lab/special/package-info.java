/**
 * What the special kinds of object cost. All but {@link BoundedPause} measure through the public
 * API.
 *
 * <ul>
 *   <li>{@link Probe} names the measurements, and is the main class of the JVM that takes one.
 *   <li>{@link WeakChain}, {@link RegionCost}, {@link MinorPause}, {@link BlockedThreads} and
 *       {@link PinnedSurvivors} each build a heap, take {@link Sample}s, and check that the heap
 *       still holds what they built.
 *   <li>{@link BoundedPause} does the same for deep roots and huge arrays.
 *   <li>{@link Sample#inRounds} interleaves the sides, and {@link Links} is the ordinary data.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.special;

import org.jspecify.annotations.NullMarked;
