/**
 * Compact regions. An {@code ObjectGraph} numbers what a reference leads to, {@code Compactor}
 * copies it into a region, and {@code RegionWriter} and {@code RegionReader} save and load it in
 * the format of {@code RegionFormat}. None of this runs in a collection, so it uses the Java heap.
 */
@NullMarked
package dev.gharial.runtime.compact;

import org.jspecify.annotations.NullMarked;
