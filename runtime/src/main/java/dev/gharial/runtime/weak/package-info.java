/**
 * References that do not keep their referents alive. {@code Weaks} is the layout of a weak pointer,
 * {@code WeakTable} files them by generation, and a {@code WeakRound} settles them in one
 * collection. Dead ones wait in the {@code FinalizerQueue} for what {@code FinalizerTable} holds.
 * {@code NameTable} holds stable names. Both use an {@code AddressIndex}.
 */
@NullMarked
package dev.gharial.runtime.weak;

import org.jspecify.annotations.NullMarked;
