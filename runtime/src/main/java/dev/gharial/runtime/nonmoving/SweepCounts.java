package dev.gharial.runtime.nonmoving;

import java.util.Arrays;

/**
 * What one sweep left of each size class. It is complete from the end of a cycle until the next
 * sweep begins. Segments that were freed, or first used during the sweep, are not in it.
 */
public final class SweepCounts {
  private final int[] active;
  private final int[] filled;
  private final long[] markedCells;

  SweepCounts(int sizeClasses) {
    active = new int[sizeClasses];
    filled = new int[sizeClasses];
    markedCells = new long[sizeClasses];
  }

  void clear() {
    Arrays.fill(active, 0);
    Arrays.fill(filled, 0);
    Arrays.fill(markedCells, 0);
  }

  void add(int sizeClass, int marked, boolean isFilled) {
    int[] segments = isFilled ? filled : active;
    segments[sizeClass]++;
    markedCells[sizeClass] += marked;
  }

  public int activeSegments(int sizeClass) {
    return active[sizeClass];
  }

  public int filledSegments(int sizeClass) {
    return filled[sizeClass];
  }

  public long markedCells(int sizeClass) {
    return markedCells[sizeClass];
  }
}
