/** Takes a heap's collector through its cycles by hand, for tests and for the stress runs. */
@NullMarked
package dev.gharial.runtime.stepping;

import org.jspecify.annotations.NullMarked;
