package dev.gharial.runtime.eventlog;

import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.runtime.nonmoving.SweepCounts;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Residency;
import java.nio.ByteBuffer;

/**
 * The events of class {@code n}: the segments and live cells at the end of each cycle. Unless it is
 * exact, the format knows only powers of two, and a size class is counted with the least one that
 * holds its cells.
 */
record SegmentCensus(Lane lane, SizeClasses classes, SweepCounts counts, boolean exact)
    implements Observer {
  private static final long MOST_CELLS = 0xffff_ffffL;

  @Override
  public void majorEnded(Residency residency) {
    int sizeClass = 0;
    while (sizeClass < classes.count()) {
      int size = loggedSize(sizeClass);
      int active = 0;
      int filled = 0;
      long cells = 0;
      for (; sizeClass < classes.count() && loggedSize(sizeClass) == size; sizeClass++) {
        active += counts.activeSegments(sizeClass);
        filled += counts.filledSegments(sizeClass);
        cells += counts.markedCells(sizeClass);
      }
      synchronized (lane) {
        beginCensus(size).putInt(active).putInt(filled).putInt((int) Math.min(cells, MOST_CELLS));
      }
    }
  }

  private ByteBuffer beginCensus(int size) {
    return exact
        ? lane.begin(EventType.EXACT_CENSUS).putShort((short) size)
        : lane.begin(EventType.CENSUS).put((byte) size);
  }

  /** The bytes of a cell, or their logarithm rounded up. */
  private int loggedSize(int sizeClass) {
    int bytes = classes.cellBytes(sizeClass);
    return exact ? bytes : Integer.SIZE - Integer.numberOfLeadingZeros(bytes - 1);
  }
}
