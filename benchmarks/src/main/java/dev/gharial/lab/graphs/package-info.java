/**
 * Object graphs for the mark kernel. A {@code GraphKind} lays one out through a {@code
 * GraphBuilder}, in the real segments of a {@code SegmentPool}; the result is a {@code Graph} that
 * can be marked again and again.
 */
@NullMarked
package dev.gharial.lab.graphs;

import org.jspecify.annotations.NullMarked;
