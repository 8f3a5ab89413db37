/**
 * Where everything is.
 *
 * <ul>
 *   <li>{@code Geometry} divides the reservation. {@code Spaces}, {@code Descriptors} and {@code
 *       SnapshotCursors} are the side tables that an address leads to, and {@code SizeClasses}
 *       divides segments into cells.
 *   <li>{@code Refs}, {@code Header} and {@code InfoTables} describe an object of some {@code
 *       ClosureType}. {@code Closures} turns that into a size and pointer slots for every
 *       traversal.
 *   <li>{@code ByteArrays}, {@code PointerArrays}, {@code Thunks}, {@code Stacks}, {@code Frames}
 *       and {@code StaticMarks} are the layouts that need more than an info table.
 *   <li>Both collectors use {@code ShortCuts} past indirections and selectors, note {@code
 *       CandidateRememberedSet} for compaction, and show a {@code CensusVisitor} what they reach.
 * </ul>
 */
@NullMarked
package dev.gharial.kernels.layout;

import org.jspecify.annotations.NullMarked;
