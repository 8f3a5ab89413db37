/**
 * Marking. {@code Marker} holds the mark stack and what is done to any object, {@code FastMarker}
 * adds the fast path, and {@code WaveMarker} a queue. Their subclasses are the loops, listed in
 * {@code MarkLoop}. {@code MarkBitmap} has a byte form and a packed form.
 */
@NullMarked
package dev.gharial.kernels.mark;

import org.jspecify.annotations.NullMarked;
