/**
 * Puts a heap together. Only the exported API and the test hook in {@code stepping} see the whole
 * {@code Storage}; every other class is handed the parts that it uses.
 */
@NullMarked
package dev.gharial.runtime.wiring;

import org.jspecify.annotations.NullMarked;
