package dev.gharial.kernels.sweep;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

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
      int words = (int) (bytes / Memory.WORD_BYTES);
      if (bitmap != MarkBitmap.BYTE) {
        return sweepBits(start, words, keep);
      }
      int live = 0;
      for (int done = 0; done != words; done += STRIP_WORDS) {
        live += sweepBytes(start + 8L * done, Math.min(words, STRIP_WORDS), keep, epoch - 1);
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

  /**
   * Not a constant, because C2 folds a constant base into each address, and then cannot vectorise.
   */
  @SuppressWarnings({"FieldCanBeFinal", "NonFinalStaticField"})
  private static MemorySegment anySegment = Memory.SEGMENT;

  /** Every segment's byte marks are a whole number of strips. */
  private static final int STRIP_WORDS = 256;

  /**
   * Counts in the bytes of a word, which C2 turns into vectors as it would not a count of bits. A
   * byte holds 255 at most, so the strip's first word is counted apart.
   */
  private static int sweepBytes(long start, int words, long keep, int epochBit) {
    MemorySegment memory = anySegment;
    long counts = 0;
    for (int i = 1; i < words; i++) {
      long marks = memory.get(ValueLayout.JAVA_LONG_UNALIGNED, start + 8L * i) & keep;
      memory.set(ValueLayout.JAVA_LONG_UNALIGNED, start + 8L * i, marks);
      counts += marks >>> epochBit;
    }
    long first = Memory.load(start) & keep;
    Memory.store(start, first);
    long pairs =
        (counts & 0x00ff_00ff_00ff_00ffL) + (counts >>> Byte.SIZE & 0x00ff_00ff_00ff_00ffL);
    return (int) (pairs * 0x0001_0001_0001_0001L >>> 48) + Long.bitCount(first);
  }

  private static int sweepBits(long start, int words, long keep) {
    int live = 0;
    for (long at = start; at < start + (long) words * Memory.WORD_BYTES; at += Memory.WORD_BYTES) {
      long marks = Memory.load(at) & keep;
      Memory.store(at, marks);
      live += Long.bitCount(marks);
    }
    return live;
  }

  /** Sweeps one segment, and returns how many of its cells are marked in {@code epoch}. */
  public abstract int sweep(MarkBitmap bitmap, long segment, int cellBytes, int epoch);

  public boolean isAvailable() {
    return true;
  }
}
