/**
 * The concurrent non-moving old generation. {@code NonmovingCollector} takes a cycle through its
 * {@code Phase}s. {@code Segments} and {@code LargeObjects} hold the memory, {@code Marking} and
 * {@code Sweeping} do the work, and each capability's {@code UpdateRememberedSet} is its half of
 * the snapshot barrier. {@code MarkOverflow} takes what a full mark stack cannot. {@code
 * Compaction} has {@code Fragmentation} choose the {@code EvacuationCandidates}, and empties them.
 */
@NullMarked
package dev.gharial.runtime.nonmoving;

import org.jspecify.annotations.NullMarked;
