/**
 * Which collector runs, and when. A {@code Plan} is chosen once: {@code CopyingPlan} or {@code
 * NonmovingPlan}. Each lists the phases of its pauses, and says what is tried when memory runs out.
 *
 * <ul>
 *   <li>{@code Allocator} is the slow path of every allocation. It asks {@code Room} whether the
 *       heap can take more, and {@code AllocationThrottle} holds up a mutator that outruns the
 *       collector. {@code HugeArrays} keeps long arrays out of the pauses.
 *   <li>{@code CycleDriver}, {@code Paging} and {@code IdleCollector} each have a thread: for the
 *       {@code ConcurrentCycles}, for memory, and for collecting when no mutator runs.
 *   <li>{@code CollectionLog} tells the observers of each collection.
 * </ul>
 */
@NullMarked
package dev.gharial.runtime.plan;

import org.jspecify.annotations.NullMarked;
