/**
 * The studies of the bounds that the collector promises: on pauses ({@link PauseBoundStudy}), on
 * fragmentation ({@link FragmentStudy}) and on the heap under {@code -M} ({@link LimitStudy}).
 * {@link Bounds} is what they share.
 */
@NullMarked
package dev.gharial.lab.suite.bounds;

import org.jspecify.annotations.NullMarked;
