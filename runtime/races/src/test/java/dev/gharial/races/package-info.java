/**
 * What the jcstress tests share: {@code Races} runs them, {@code Cells} lays out objects, and
 * {@code Pool} recycles native memory. Each test is in the package of the classes that it races,
 * and has two actors, so that two processors are enough.
 */
@NullMarked
package dev.gharial.races;

import org.jspecify.annotations.NullMarked;
