/**
 * Copying. {@code Scavenger} works through a stack of {@code PendingSlots}, with {@code Evacuator}
 * for any object; its subclasses, listed in {@code CopyLoop}, add a fast loop for small ones, such
 * as {@code NearCopier}. {@code ToSpace} supplies the memory, and a {@code RememberedSet} records
 * what points to a younger generation.
 */
@NullMarked
package dev.gharial.kernels.evacuate;

import org.jspecify.annotations.NullMarked;
