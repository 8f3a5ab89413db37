/**
 * The collector's own threads. {@code Daemon} runs background work in steps, and {@code WorkPool}
 * spreads tracing over several threads by work stealing. {@code Starvation} tells when a daemon of
 * low priority needs relief.
 */
@NullMarked
package dev.gharial.runtime.threads;

import org.jspecify.annotations.NullMarked;
