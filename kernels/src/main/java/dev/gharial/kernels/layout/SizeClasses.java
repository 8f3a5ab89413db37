package dev.gharial.kernels.layout;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The cell sizes of the non-moving heap. A segment holds cells of one class and nothing else. */
public enum SizeClasses {
  /**
   * Every word up to 256 bytes, then up to sixteen classes per doubling, each stretched as far as
   * it can be without losing a cell of the segment.
   */
  DENSE(true),

  /** GHC's classes, which waste up to half. */
  POWERS_OF_TWO(false);

  private static final int WORD_SPACED_BYTES = 256;
  private static final int CLASSES_PER_DOUBLING = 16;

  @SuppressWarnings("ImmutableEnumChecker")
  private final int[] cellBytes;

  SizeClasses(boolean dense) {
    IntStream.Builder sizes = IntStream.builder();
    int bytes = Geometry.MIN_OBJECT_BYTES;
    while (bytes < Geometry.MAX_SMALL_BYTES) {
      sizes.add(bytes);
      bytes = dense ? nextDense(bytes) : 2 * bytes;
    }
    cellBytes = sizes.add(bytes).build().toArray();
  }

  private static int nextDense(int bytes) {
    if (bytes < WORD_SPACED_BYTES) {
      return bytes + WORD_BYTES;
    }
    int step = Integer.highestOneBit(bytes) / CLASSES_PER_DOUBLING;
    long nominal = Math.min((bytes / step + 1L) * step, Geometry.MAX_SMALL_BYTES);
    return (int) (Geometry.SEGMENT_BYTES / (Geometry.SEGMENT_BYTES / nominal)) & -WORD_BYTES;
  }

  public int count() {
    return cellBytes.length;
  }

  /** The smallest class that holds a small object. */
  public int classOf(long bytes) {
    int found = Arrays.binarySearch(cellBytes, (int) bytes);
    return found >= 0 ? found : -found - 1;
  }

  public int cellBytes(int sizeClass) {
    return cellBytes[sizeClass];
  }

  public int cells(int sizeClass) {
    return (int) Geometry.SEGMENT_BYTES / cellBytes[sizeClass];
  }

  /** The end of a segment's last cell. */
  public long end(long segment, int sizeClass) {
    return segment + (long) cells(sizeClass) * cellBytes[sizeClass];
  }
}
