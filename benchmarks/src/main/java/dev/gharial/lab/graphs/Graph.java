package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;

/** Objects in non-moving segments, all reachable from the roots, just after a snapshot. */
public final class Graph implements AutoCloseable {
  private final SegmentPool pool;
  private final SizeClasses classes;
  private final long[] roots;
  private final long objects;
  private final long bytes;

  /** For each bitmap, the epoch of the latest cycle; {@code UNMARKED} before the first. */
  private final int[] epochs = new int[MarkBitmap.values().length];

  Graph(SegmentPool pool, SizeClasses classes, long[] roots, long objects, long bytes) {
    this.pool = pool;
    this.classes = classes;
    this.roots = roots;
    this.objects = objects;
    this.bytes = bytes;
  }

  public int rootCount() {
    return roots.length;
  }

  public long root(int index) {
    return roots[index];
  }

  public long objects() {
    return objects;
  }

  public long bytes() {
    return bytes;
  }

  /** Memory for a mark stack, which is freed with the graph. */
  public ChunkSource chunks() {
    return pool.blocks();
  }

  /**
   * Returns the epoch to mark in, with every object carrying the other one, as in a heap that has
   * been through a cycle. The caller must mark the whole graph before the next call.
   */
  public int beginCycle(MarkBitmap bitmap) {
    int index = bitmap.ordinal();
    if (epochs[index] == MarkBitmap.UNMARKED) {
      markEveryCell(bitmap, MarkBitmap.FIRST_EPOCH);
      epochs[index] = MarkBitmap.FIRST_EPOCH;
    }
    epochs[index] = MarkBitmap.otherEpoch(epochs[index]);
    return epochs[index];
  }

  private void markEveryCell(MarkBitmap bitmap, int epoch) {
    for (int i = 0; i < pool.count(); i++) {
      long segment = pool.segment(i);
      int cellBytes = classes.cellBytes(Descriptors.sizeClass(segment));
      long end = Descriptors.cursor(segment);
      for (long cell = segment; cell < end; cell += cellBytes) {
        bitmap.set(cell, epoch);
      }
    }
  }

  @Override
  public void close() {
    pool.close();
  }
}
