package dev.gharial.kernels.alloc;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Prefetch;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * One capability's current segments. The cells at or above a segment's cursor are free if they are
 * unmarked; the allocator reads the marks of 64 at a time, and bumps through each run of free ones.
 * It never writes a mark, which lets it run beside the marker.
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
  private static final class Current extends BumpAllocator {
    final int sizeClass;
    long segment;
    long segmentEnd;

    /** The first cell whose mark has not been read. */
    long unread;

    Current(int sizeClass, int cellBytes) {
      super(cellBytes);
      this.sizeClass = sizeClass;
    }

    long unusedBytes() {
      return limit() - cursor() + (long) Long.bitCount(upcoming) * cellBytes;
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
    BumpAllocator run = runWithRoom(words);
    return run.take(run.cellBytes);
  }

  /** As {@link #run}, with at least one cell left. */
  public BumpAllocator runWithRoom(int words) {
    Current current = byWords[words];
    if (!current.fits(current.cellBytes)) {
      findRun(current, current.cellBytes);
    }
    return current;
  }

  /** The run of free cells for this size, which a caller may allocate from while it lasts. */
  public BumpAllocator run(int words) {
    return byWords[words];
  }

  private void findRun(Current current, int step) {
    while (!current.findRoom(step)) {
      if (current.unread != current.segmentEnd) {
        readMarks(current, step);
        continue;
      }
      current.setRange(current.segmentEnd, current.segmentEnd);
      retire(current);
      long active = source.takeActive(current.sizeClass);
      current.segment = active != 0 ? active : source.takeFree(current.sizeClass);
      current.segmentEnd = classes.end(current.segment, current.sizeClass);
      current.unread = active != 0 ? Descriptors.cursor(active) : current.segmentEnd;
      if (active == 0) {
        current.setRange(current.segment, current.segmentEnd);
        runBytes += current.unusedBytes();
        return;
      }
    }
  }

  /** Finds the free cells among the next 64, with no branch on a mark, and starts to load them. */
  private void readMarks(Current current, int step) {
    long first = current.unread;
    long end = Math.min(first + (long) Long.SIZE * step, current.segmentEnd);
    long free = 0;
    for (long cell = end; cell != first; ) {
      cell -= step;
      free = free << 1 | bitmap.get(cell) - 1 >>> Integer.SIZE - 1;
    }
    current.window = first;
    current.upcoming = free;
    current.unread = end;
    runBytes += (long) Long.bitCount(free) * step;
    Prefetch.cells(first, step, free);
  }

  private void retire(Current current) {
    if (current.segment != 0) {
      Descriptors.setCursor(current.segment, current.cursor());
      source.retire(current.segment);
      runBytes -= current.unusedBytes();
      current.segment = 0;
      current.segmentEnd = 0;
      current.unread = 0;
      current.upcoming = 0;
      current.setRange(0, 0);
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
        Descriptors.setCursor(current.segment, current.cursor());
        action.accept(current.segment);
      }
    }
  }

  /** The bytes of all the cells that this allocator has handed out. */
  public long allocatedBytes() {
    long bytes = runBytes;
    for (Current current : byClass) {
      bytes -= current.unusedBytes();
    }
    return bytes;
  }
}
