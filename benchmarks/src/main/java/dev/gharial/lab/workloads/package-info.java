/**
 * The benchmark programs, written against the public API alone.
 *
 * <ul>
 *   <li>{@code Workloads} lists each built-in {@code Workload}, with its checksums: {@code
 *       BinaryTrees}, {@code Window}, {@code KeyValue}, {@code Cache} and {@code Fragment}. {@code
 *       PeakLive} works out what the first four hold.
 *   <li>Users write their own against {@code UserWorkload}, as {@code RepeatedMarking} is written,
 *       and {@code ClassWorkload} loads those.
 * </ul>
 */
@NullMarked
package dev.gharial.lab.workloads;

import org.jspecify.annotations.NullMarked;
