/**
 * One heap, put together. {@code Storage} owns the parts.
 *
 * <ul>
 *   <li>A mutator gets a {@code Capability} from {@code Attachments}, with its {@code RootStack}
 *       and {@code WriteBarrier}, and goes to {@code Safepoints} when it must stop or find room.
 *   <li>{@code World} stops the mutators, and {@code Pauses} is what happens while they are
 *       stopped.
 *   <li>{@code GrowthPolicy} decides what to collect and when the heap is full, {@code CyclePacer}
 *       when a cycle starts, and {@code PauseBudget} how much a pause may do. {@code Brakes} holds
 *       up a mutator that outruns the collector, and {@code Pretenuring} decides where byte arrays
 *       are born.
 *   <li>{@code CycleDriver}, {@code Paging} and {@code IdleCollector} each have a thread: for the
 *       non-moving cycles, for memory, and for collecting when no mutator runs. {@code Health}
 *       records a failure, and {@code Watchdog} deals with a mutator that has died or does not
 *       stop.
 *   <li>{@code RootPages} and {@code HugeArrays} keep deep roots and long arrays out of the pauses.
 * </ul>
 */
@NullMarked
package dev.gharial.runtime.storage;

import org.jspecify.annotations.NullMarked;
