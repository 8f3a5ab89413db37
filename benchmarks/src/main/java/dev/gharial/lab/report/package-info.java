/**
 * The results of a suite run, and their renderings.
 *
 * <ul>
 *   <li>{@link Summary} is {@code summary.json}: the {@link Answer}s that a report opens with, the
 *       {@link Section}s of its detail, and an {@link Environment}.
 *   <li>A section holds {@link Table}s and {@link Experiment}s. An experiment is one chart, with
 *       the {@link Target}s that it decides.
 *   <li>{@link HtmlReport}, {@link TextReport} and {@link ResultsCsv} render a summary. None knows
 *       what was measured, so a new experiment needs no change here.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.report;

import org.jspecify.annotations.NullMarked;
