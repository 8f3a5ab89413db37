/**
 * Puts the figures of a result folder into the README and the manual, for {@code gharial figures}.
 * {@link Manual} rewrites the marked regions of the pages, and {@link Pictures} has the report's
 * own chart code draw the SVG files.
 */
@NullMarked
package dev.gharial.lab.manual;

import org.jspecify.annotations.NullMarked;
