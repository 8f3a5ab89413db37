/**
 * The generational copying collector. A {@code Workspace} is one capability's share: its {@code
 * Nursery}, its remembered set and its scavenger. {@code Generations} owns the blocks of each
 * level. {@code CopyingCollector} runs a collection from the {@code Roots}, which its participants
 * see as a {@code CopyTracing}, and {@code AgingPolicy} decides where survivors of the nursery go.
 */
@NullMarked
package dev.gharial.runtime.copying;

import org.jspecify.annotations.NullMarked;
