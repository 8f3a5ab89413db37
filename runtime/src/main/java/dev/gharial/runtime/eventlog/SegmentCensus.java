package dev.gharial.runtime.eventlog;

import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.runtime.nonmoving.SweepCounts;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Residency;

/**
 * The events of class {@code n}: the segments and live cells at the end of each cycle. The format
 * knows only powers of two, so a size class is counted with the least one that holds its cells.
 */
record SegmentCensus(Lane lane, SizeClasses classes, SweepCounts counts) implements Observer {
  private static final long MOST_CELLS = 0xffff_ffffL;

  @Override
  public void majorEnded(Residency residency) {
    int sizeClass = 0;
    while (sizeClass < classes.count()) {
      int log = logOf(sizeClass);
      int active = 0;
      int filled = 0;
      long cells = 0;
      for (; sizeClass < classes.count() && logOf(sizeClass) == log; sizeClass++) {
        active += counts.activeSegments(sizeClass);
        filled += counts.filledSegments(sizeClass);
        cells += counts.markedCells(sizeClass);
      }
      synchronized (lane) {
        lane.begin(EventType.CENSUS)
            .put((byte) log)
            .putInt(active)
            .putInt(filled)
            .putInt((int) Math.min(cells, MOST_CELLS));
      }
    }
  }

  private int logOf(int sizeClass) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(classes.cellBytes(sizeClass) - 1);
  }
}
