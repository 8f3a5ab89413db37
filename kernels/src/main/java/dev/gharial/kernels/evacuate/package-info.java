/**
 * Copying. {@code Evacuator} moves one object and forwards it; {@code Scavenger} evacuates what
 * slots refer to and rebuilds the remembered set; {@code ToSpace} supplies the memory.
 */
@NullMarked
package dev.gharial.kernels.evacuate;

import org.jspecify.annotations.NullMarked;
