/**
 * Runs studies for {@code bench}, {@code peers} and {@code bitmaps}. A {@link Plan} selects the
 * steps, the {@link Suite} runs them and writes a {@link ResultFolder}, and its {@link Journal}
 * lets an interrupted run go on.
 */
@NullMarked
package dev.gharial.lab.suite;

import org.jspecify.annotations.NullMarked;
