/**
 * Where everything is. {@code Geometry} divides the reservation. {@code Refs}, {@code Header} and
 * {@code InfoTables} describe an object, and {@code Closures} turns that into a size and pointer
 * slots for every traversal. {@code Spaces}, {@code Descriptors} and {@code SnapshotCursors} are
 * the side tables that an address leads to, and {@code SizeClasses} divides segments into cells.
 */
@NullMarked
package dev.gharial.kernels.layout;

import org.jspecify.annotations.NullMarked;
