package dev.gharial.kernels.alloc;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Padded;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * One capability's current segments. The cells at or above a segment's cursor are free if they are
 * unmarked; the allocator finds a run of them and bumps through it. It never writes a mark, which
 * lets it run beside the marker.
 */
public final class SegmentAllocator {
  private final SizeClasses classes;
  private final MarkBitmap bitmap;
  private final SegmentSource source;
  private final Current[] byClass;
  private final Current[] byWords = new Current[(int) Geometry.MAX_SMALL_BYTES / WORD_BYTES + 1];

  /** The bytes of all runs so far, used or not. */
  private long runBytes;

  /** A current segment and its run of free cells. */
  private static final class Current extends Padded {
    final int sizeClass;
    final long cellBytes;
    long cursor;
    long runEnd;
    long segment;
    long segmentEnd;

    Current(int sizeClass, long cellBytes) {
      this.sizeClass = sizeClass;
      this.cellBytes = cellBytes;
    }
  }

  public SegmentAllocator(SizeClasses classes, MarkBitmap bitmap, SegmentSource source) {
    this.classes = classes;
    this.bitmap = bitmap;
    this.source = source;
    byClass = new Current[classes.count()];
    Arrays.setAll(byClass, sizeClass -> new Current(sizeClass, classes.cellBytes(sizeClass)));
    Arrays.setAll(byWords, words -> byClass[classes.classOf((long) words * WORD_BYTES)]);
  }

  /** Returns a cell for a small object of this many words. */
  public long allocate(int words) {
    Current current = byWords[words];
    long cell = current.cursor;
    if (cell == current.runEnd) {
      cell = findRun(current);
    }
    current.cursor = cell + current.cellBytes;
    return cell;
  }

  /** Takes back the latest allocation of this size. */
  public void undo(long cell, int words) {
    byWords[words].cursor = cell;
  }

  private long findRun(Current current) {
    long step = current.cellBytes;
    long cell = current.cursor;
    while (true) {
      long end = current.segmentEnd;
      while (cell != end && bitmap.get(cell) != MarkBitmap.UNMARKED) {
        cell += step;
      }
      if (cell != end) {
        long runEnd = cell + step;
        while (runEnd != end && bitmap.get(runEnd) == MarkBitmap.UNMARKED) {
          runEnd += step;
        }
        return startRun(current, cell, runEnd);
      }
      if (replaceSegment(current)) {
        return startRun(current, current.segment, current.segmentEnd);
      }
      cell = current.cursor;
    }
  }

  private long startRun(Current current, long start, long end) {
    current.runEnd = end;
    runBytes += end - start;
    return start;
  }

  /** Retires a full segment and takes another. Returns whether the new one is wholly free. */
  private boolean replaceSegment(Current current) {
    current.cursor = current.segmentEnd;
    current.runEnd = current.segmentEnd;
    retire(current);
    long active = source.takeActive(current.sizeClass);
    current.segment = active != 0 ? active : source.takeFree(current.sizeClass);
    current.segmentEnd = classes.end(current.segment, current.sizeClass);
    current.cursor = Descriptors.cursor(current.segment);
    return active == 0;
  }

  private void retire(Current current) {
    if (current.segment != 0) {
      Descriptors.setCursor(current.segment, current.cursor);
      source.retire(current.segment);
      runBytes -= current.runEnd - current.cursor;
      current.segment = 0;
      current.segmentEnd = 0;
      current.cursor = 0;
      current.runEnd = 0;
    }
  }

  /** Gives every current segment back to the source. */
  public void retireAll() {
    for (Current current : byClass) {
      retire(current);
    }
  }

  /** Brings the cursor in each current segment's descriptor up to date, and shows the segment. */
  public void forEachCurrent(LongConsumer action) {
    for (Current current : byClass) {
      if (current.segment != 0) {
        Descriptors.setCursor(current.segment, current.cursor);
        action.accept(current.segment);
      }
    }
  }

  /** The bytes of all the cells that this allocator has handed out. */
  public long allocatedBytes() {
    long bytes = runBytes;
    for (Current current : byClass) {
      bytes -= current.runEnd - current.cursor;
    }
    return bytes;
  }
}
