package dev.gharial.kernels.sweep;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;

/** Clears the marks of a segment's dead cells, which frees them, and counts the marks that stay. */
public enum Sweep {
  /** One cell at a time. */
  SCALAR {
    @Override
    public int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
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
  },

  /** One word of the bitmap at a time, with no branches. */
  WORD {
    @Override
    public int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
      long start = bitmap.locate(segment);
      long bytes = bitmap.bytesFor(Geometry.SEGMENT_BYTES);
      // Each epoch is one bit of a mark, so a mask keeps the current one and drops the other.
      long keep = bitmap.lowBits() * epoch;
      int live = 0;
      for (long offset = 0; offset < bytes; offset += Memory.WORD_BYTES) {
        long marks = Memory.load(start + offset) & keep;
        Memory.store(start + offset, marks);
        live += Long.bitCount(marks);
      }
      return live;
    }
  },

  /** One vector of the bitmap at a time. Needs the module {@code jdk.incubator.vector}. */
  VECTOR {
    @Override
    public int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch) {
      return VectorSweep.sweep(
          bitmap.locate(segment),
          bitmap.bytesFor(Geometry.SEGMENT_BYTES),
          bitmap.lowBits() * epoch);
    }

    @Override
    public boolean isAvailable() {
      return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
    }
  };

  /** Sweeps one segment, and returns how many of its cells are marked in {@code epoch}. */
  public abstract int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch);

  public boolean isAvailable() {
    return true;
  }
}
