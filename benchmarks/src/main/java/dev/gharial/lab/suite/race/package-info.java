/**
 * The race behind {@code gharial peers}.
 *
 * <ul>
 *   <li>{@link RaceStudy} gives each {@link RaceSide} its turns at the workloads. A {@link
 *       RaceRunner} takes a turn, for GHC with the {@link GhcPeer}, and returns a {@link
 *       RaceResult}.
 *   <li>{@link RaceScores} has the ratios on each {@link RaceMeasure}. {@link RaceTargets} judges
 *       them, and {@link RaceSection} reports them.
 *   <li>{@link KernelRace} holds the kernels against C.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.suite.race;

import org.jspecify.annotations.NullMarked;
