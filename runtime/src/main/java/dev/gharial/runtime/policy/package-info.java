/**
 * Decisions, as arithmetic on plain numbers: no class here reaches a heap. {@code HeapSizing} says
 * how far the oldest generation may grow, {@code CyclePacer} when a cycle starts and who must wait
 * for it, {@code NurserySizing} how big the nurseries are, and {@code PauseBudget} how much a pause
 * may do. {@code AgingPolicy} and {@code Pretenuring} say where objects go, and {@code Retention}
 * how much free memory is kept. {@code ForeignBytes} weighs memory outside the heap, and {@code
 * ContainerShare} divides a container's.
 */
@NullMarked
package dev.gharial.runtime.policy;

import org.jspecify.annotations.NullMarked;
