/**
 * The benchmark suite behind {@code gharial bench}, {@code peers} and {@code bitmaps}.
 *
 * <ul>
 *   <li>{@link Plan} lists every study, and selects steps from them. To add a study, list it in
 *       {@link Plan#studies}.
 *   <li>{@link Suite} runs a plan, {@link NoiseStudy} first, while {@link Progress} reports the
 *       time left.
 *   <li>{@link ResultFolder} swaps the finished results in.
 * </ul>
 *
 * <p>The package {@code study} says what a study is. The studies are in {@code runs} (whole
 * programs), {@code bounds} (limits on pauses and memory), {@code parts} (one mechanism at a time)
 * and {@code race} (against GHC, HotSpot and C).
 */
@NullMarked
package dev.gharial.lab.suite;

import org.jspecify.annotations.NullMarked;
