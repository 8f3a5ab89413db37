package dev.gharial.kernels.sweep;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;

/** One cell at a time. */
final class ScalarSweep {
  private ScalarSweep() {}

  static int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
    int live = 0;
    long last = segment + Geometry.SEGMENT_BYTES - cellBytes;
    for (long cell = segment; cell <= last; cell += cellBytes) {
      int mark = bitmap.get(cell);
      if (mark == epoch) {
        live++;
      } else if (mark != MarkBitmap.UNMARKED) {
        bitmap.set(cell, MarkBitmap.UNMARKED);
      }
    }
    return live;
  }
}
