package dev.gharial.kernels.sweep;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;

/** One word of the bitmap at a time, with no branches. */
final class WordSweep {
  private WordSweep() {}

  static int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
    long start = bitmap.locate(segment);
    long bytes = bitmap.bytesFor(Geometry.SEGMENT_BYTES);
    // Each epoch is one bit of a mark, so a mask keeps the current one and drops the other.
    long keep = bitmap.lowBits() * epoch;
    int live = 0;
    long at = start;
    for (; at + Memory.STRIP_BYTES <= start + bytes; at += Memory.STRIP_BYTES) {
      live += Memory.keepBits(at, keep);
    }
    for (; at < start + bytes; at += Memory.WORD_BYTES) {
      long marks = Memory.load(at, 0) & keep;
      Memory.store(at, 0, marks);
      live += Long.bitCount(marks);
    }
    return live;
  }
}
