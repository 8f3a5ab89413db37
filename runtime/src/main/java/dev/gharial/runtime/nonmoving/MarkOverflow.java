package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.WordStack;

/**
 * The cells that were marked while the mark stack was full. Only their segments are listed, and
 * every marked cell of such a segment is scanned again, which is harmless.
 */
final class MarkOverflow {
  private final SizeClasses classes;
  private final MarkBitmap bitmap;
  private final WordStack segments;

  MarkOverflow(SizeClasses classes, MarkBitmap bitmap, ChunkSource chunks) {
    this.classes = classes;
    this.bitmap = bitmap;
    segments = new WordStack(chunks);
  }

  /** Takes over a marked object if it is in a cell, and returns whether it did. */
  synchronized boolean add(long address) {
    if ((Spaces.of(address) & Spaces.IMMOVABLE) != 0) {
      return false;
    }
    long segment = Geometry.segmentOf(address);
    if (!Descriptors.hasOverflowed(segment)) {
      segments.push(segment);
      Descriptors.setOverflowed(segment, true);
    }
    return true;
  }

  /** Queues the marked cells of one segment, and returns how many. No other marker is running. */
  synchronized int queueOne(Marker marker, int epoch) {
    long segment = segments.pop();
    if (segment == 0) {
      return 0;
    }
    Descriptors.setOverflowed(segment, false);
    int sizeClass = Descriptors.sizeClass(segment);
    long end = classes.end(segment, sizeClass);
    int count = 0;
    for (long cell = segment; cell < end; cell += classes.cellBytes(sizeClass)) {
      if (bitmap.get(cell) == epoch) {
        marker.rescan(cell);
        count++;
      }
    }
    return count;
  }
}
