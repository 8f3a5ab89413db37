/**
 * Copying. {@code Scavenger} works through a stack of {@code PendingSlots}, with {@code Evacuator}
 * for any object; its subclasses, listed in {@code CopyLoop}, add fast loops for small ones: {@code
 * DepthFirstCopier} and {@code WaveCopier}. {@code ToSpace} supplies the memory, and a {@code
 * RememberedSet} records what points to a younger generation.
 */
@NullMarked
package dev.gharial.kernels.evacuate;

import org.jspecify.annotations.NullMarked;
