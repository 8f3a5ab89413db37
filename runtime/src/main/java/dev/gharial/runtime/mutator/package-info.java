/**
 * What a mutator holds, and how it is stopped. It gets a {@code Capability} from {@code
 * Attachments}, with its {@code RootStack} and {@code WriteBarrier}. A {@code RootSet} is all the
 * roots, and {@code RootPages} keeps the deep ones out of the pauses. {@code Safepoints} is the
 * mutator's side of a stop or a flush, and {@code World} does the stopping. {@code Watchdog} deals
 * with a mutator that has died or does not stop, and {@code Health} records a failure.
 */
@NullMarked
package dev.gharial.runtime.mutator;

import org.jspecify.annotations.NullMarked;
