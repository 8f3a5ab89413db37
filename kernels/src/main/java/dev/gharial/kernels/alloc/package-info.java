/**
 * Allocation: {@code BumpAllocator} for nurseries and to-space, and {@code SegmentAllocator} for
 * the non-moving heap, which gets its segments from a {@code SegmentSource}.
 */
@NullMarked
package dev.gharial.kernels.alloc;

import org.jspecify.annotations.NullMarked;
