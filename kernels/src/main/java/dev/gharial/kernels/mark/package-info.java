/**
 * Marking. {@code Marker} holds the mark stack and what is done to one object; its subclasses are
 * the loops, chosen by {@code MarkLoop}. {@code MarkBitmap} has a byte form and a packed form.
 */
@NullMarked
package dev.gharial.kernels.mark;

import org.jspecify.annotations.NullMarked;
