/**
 * How tables of untraced references take part in both collectors. A {@code Participant} is called
 * at fixed points of a collection, and sees the collector as a {@code Tracing}. {@code
 * Participants} is all those of one heap.
 */
@NullMarked
package dev.gharial.runtime.tracing;

import org.jspecify.annotations.NullMarked;
