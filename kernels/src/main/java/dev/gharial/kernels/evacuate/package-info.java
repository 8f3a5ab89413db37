/**
 * Copying. {@code Scavenger} works through a stack of {@code PendingSlots}, with a fast loop for
 * small objects and {@code Evacuator} for any object. {@code ToSpace} supplies the memory, and a
 * {@code RememberedSet} records what points to a younger generation.
 */
@NullMarked
package dev.gharial.kernels.evacuate;

import org.jspecify.annotations.NullMarked;
