/**
 * Sets two builds, or two runs of one, side by side.
 *
 * <p>A {@link Race} runs the pairs of a {@link Contest} until it can give its {@link Verdicts}. A
 * {@link Comparison} pairs the figures of two folders. {@link StoredResults} reads a folder, and
 * {@link Migration} gives measurements to one that was stored without them.
 */
@NullMarked
package dev.gharial.lab.compare;

import org.jspecify.annotations.NullMarked;
