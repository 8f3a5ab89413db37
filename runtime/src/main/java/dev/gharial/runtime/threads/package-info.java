/** The collector's own threads. {@code Daemon} runs background work in steps. */
@NullMarked
package dev.gharial.runtime.threads;

import org.jspecify.annotations.NullMarked;
