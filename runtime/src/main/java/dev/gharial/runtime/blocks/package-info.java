/**
 * Memory in bulk. {@code AddressSpace} deals megablocks to the heaps of the process; each heap's
 * {@code BlockPool} cuts its {@code Megablocks} into groups of blocks, keeping the rest in {@code
 * FreeLists}; its {@code Pager} faults them in ahead of need. {@code GroupList} links groups.
 *
 * <p>The only way to take a group is through {@code BlockAllocator}, which holds the heap to its
 * limit and keeps some {@code Slack}.
 *
 * <p>The pager also gives back what a heap does not keep. {@code ReturnedSegments} records what has
 * gone, and {@code MegablockPages} makes the system calls.
 *
 * <p>{@code CommittedRange} is the part of the reservation that the system counts and dumps, and
 * {@code Container} reads what the process's control groups leave.
 *
 * <p>{@code RegionChunks} holds the memory of compact regions, and {@code Poison} overwrites what
 * is freed.
 */
@NullMarked
package dev.gharial.runtime.blocks;

import org.jspecify.annotations.NullMarked;
