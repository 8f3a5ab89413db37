/**
 * One heap, put together. {@code Storage} owns the parts. A mutator holds a {@code Capability},
 * with its {@code RootStack} and {@code WriteBarrier}, and goes to {@code Safepoints} when it must
 * stop or find room. {@code World} stops the mutators, {@code Pauses} is what happens while they
 * are stopped, and {@code GrowthPolicy} decides what to collect and when the heap is full. {@code
 * IdleCollector} collects when no mutator has run for a while. {@code RootPages} and {@code
 * HugeArrays} keep deep roots and long arrays out of the pauses.
 */
@NullMarked
package dev.gharial.runtime.storage;

import org.jspecify.annotations.NullMarked;
