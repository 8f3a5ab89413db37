/**
 * What the compiler gives the machine. A {@code Program} is instructions of {@code Op}, with
 * constants that name {@code Static} objects and {@code FrameLayout}s; it belongs to no heap.
 * {@code Headers} and {@code Builtin} are the object layouts and constructors that both sides know.
 */
@NullMarked
package dev.gharial.runtime.code;

import org.jspecify.annotations.NullMarked;
