/**
 * Object graphs for the kernels; {@code Graphs} opens any of them. A {@code GraphKind} has the
 * {@code Generators} make one, a {@code HeapDump} rebuilds that of an {@code HprofFile}, and a
 * {@code CapturedHeap} that of a GHC program; {@code CompilerHeaps} makes a file of each kind.
 * {@code WorkloadHeap} copies what a workload leaves, or the {@code PeakHeap} of a class or of one
 * of the lazy {@code Programs}. Each goes through a {@code GraphBuilder}, into the real segments of
 * a {@code SegmentPool}; the result is a {@code Graph} that can be marked again and again.
 */
@NullMarked
package dev.gharial.lab.graphs;

import org.jspecify.annotations.NullMarked;
