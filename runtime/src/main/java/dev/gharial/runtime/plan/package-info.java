/**
 * Which collector runs, and when. A {@code Plan} is chosen once: {@code CopyingPlan} or {@code
 * NonmovingPlan}. Each lists the phases of its pauses, and says what is tried when memory runs out.
 *
 * <ul>
 *   <li>{@code Allocator} is the slow path of every allocation, and {@code AllocationThrottle}
 *       holds up a mutator that outruns the collector. {@code HugeArrays} keeps long arrays out of
 *       the pauses, and {@code ShrunkArrays} frees their ends.
 *   <li>{@code Room} sets the reserve for the next collection. A mutator that is refused joins the
 *       {@code RoomQueue}, and if collecting does not help, {@code Exhaustion} tells it why.
 *   <li>{@code CycleDriver}, {@code Paging} and {@code IdleCollector} each have a thread: for the
 *       {@code ConcurrentCycles}, for memory, and for collecting when no mutator runs.
 *   <li>{@code CollectionLog} tells the observers of each collection.
 * </ul>
 */
@NullMarked
package dev.gharial.runtime.plan;

import org.jspecify.annotations.NullMarked;
