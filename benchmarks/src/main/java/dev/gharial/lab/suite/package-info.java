/**
 * The benchmark suite behind {@code gharial bench}.
 *
 * <ul>
 *   <li>A {@link Study} names its {@link Step}s and turns their results into sections of the
 *       report. They are {@link NoiseStudy}, {@link WorkloadStudy}, {@link MutatorsStudy}, {@link
 *       LazyStudy}, {@link InterpreterStudy}, {@link MarkStudy}, {@link SpecialStudy}, {@link
 *       JmhStudy} and {@link BaselineStudy}. To add one, list it in {@link Plan#studies}.
 *   <li>{@link Plan} selects steps, and a {@link Preset} says how long they measure.
 *   <li>{@link Suite} runs a plan. Each step starts a {@link ChildJvm} through the {@link
 *       Workspace}, while {@link Progress} reports the time left.
 *   <li>{@link ResultFolder} swaps the finished results in.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.suite;

import org.jspecify.annotations.NullMarked;
