/**
 * Object graphs for the mark kernel; {@code Graphs} opens any of them. A {@code GraphKind} has the
 * {@code Generators} make one, a {@code HeapDump} rebuilds that of an {@code HprofFile} (such as
 * the {@code JavacDump}), and {@code WorkloadHeap} copies what a workload leaves, or the {@code
 * PeakHeap} of a class or of one of the lazy {@code Programs}. Each goes through a {@code
 * GraphBuilder}, into the real segments of a {@code SegmentPool}; the result is a {@code Graph}
 * that can be marked again and again.
 */
@NullMarked
package dev.gharial.lab.graphs;

import org.jspecify.annotations.NullMarked;
