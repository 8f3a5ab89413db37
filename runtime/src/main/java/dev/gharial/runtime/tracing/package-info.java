/**
 * The hooks by which both collectors reach what is built on them. {@code Roots} keep objects alive.
 * A {@code WeakProcessor} is a table of untraced references: it is called at fixed points, sees
 * each collector as a {@code Tracing}, and follows compaction through {@code Relocations}. A {@code
 * Census} is told of objects for a heap profile.
 */
@NullMarked
package dev.gharial.runtime.tracing;

import org.jspecify.annotations.NullMarked;
