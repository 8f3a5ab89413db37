/**
 * The generational copying collector. A {@code Workspace} is one capability's share: its {@code
 * Nursery}, its remembered set and its scavenger. {@code Generations} owns the blocks of each
 * level. {@code CopyingCollector} runs a collection, which weak processors see as a {@code
 * CopyTracing}.
 */
@NullMarked
package dev.gharial.runtime.copying;

import org.jspecify.annotations.NullMarked;
