/**
 * Looks at a heap without changing it. {@code ObjectPrinter} prints an object, in the words of
 * {@code Labels}. {@code Retention} says why one is alive: it searches breadth first from {@code
 * NamedRoots} along {@code Edges}, and keeps what it has met in a {@code Trail}. A {@code KeyIndex}
 * finds the weak pointers of a key, and {@code HeapView} is what all of them read.
 */
@NullMarked
package dev.gharial.runtime.inspect;

import org.jspecify.annotations.NullMarked;
