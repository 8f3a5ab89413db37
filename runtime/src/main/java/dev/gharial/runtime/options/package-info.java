/**
 * Runtime flags. {@code Flags} is the table, {@code Flag} knows how one is spelled and read, and
 * {@code Settings} is a parsed and checked command line.
 */
@NullMarked
package dev.gharial.runtime.options;

import org.jspecify.annotations.NullMarked;
