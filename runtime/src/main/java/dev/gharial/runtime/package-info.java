/**
 * The embedding API. Open a {@link dev.gharial.runtime.Heap}, declare {@link
 * dev.gharial.runtime.Shape}s, and work through a {@link dev.gharial.runtime.Mutator}.
 */
@NullMarked
package dev.gharial.runtime;

import org.jspecify.annotations.NullMarked;
