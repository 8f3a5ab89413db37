package dev.gharial.kernels.sweep;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;

/** One word of the bitmap at a time, with no branches. */
final class WordSweep {
  private WordSweep() {}

  static int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
    long start = bitmap.locate(segment);
    long end = start + bitmap.bytesFor(Geometry.SEGMENT_BYTES);
    int live = 0;
    // Each epoch is one bit of a mark, so a mask keeps the current one and drops the other.
    if (bitmap == MarkBitmap.BYTE) {
      for (long at = start; at != end; at += Memory.STRIP_BYTES) {
        live += Memory.keepBit(at, epoch - MarkBitmap.FIRST_EPOCH);
      }
      return live;
    }
    long keep = bitmap.lowBits() * epoch;
    for (long at = start; at < end; at += Memory.WORD_BYTES) {
      long marks = Memory.load(at, 0) & keep;
      Memory.store(at, 0, marks);
      live += Long.bitCount(marks);
    }
    return live;
  }
}
