/**
 * The collector's own threads. {@code Daemon} runs background work in steps, and {@code WorkPool}
 * spreads tracing over several threads by work stealing.
 */
@NullMarked
package dev.gharial.runtime.threads;

import org.jspecify.annotations.NullMarked;
