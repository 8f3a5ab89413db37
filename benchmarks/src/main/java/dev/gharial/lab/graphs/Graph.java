package dev.gharial.lab.graphs;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Objects in the non-moving heap, just after a snapshot. Unreachable ones may lie among them; they
 * take up room, but are never counted or marked.
 */
public final class Graph implements AutoCloseable {
  private final SegmentPool pool;
  private final long[] roots;
  private final ObjectSet reachable;
  private final boolean sharing;
  private List<String> notes = List.of();

  /** For each bitmap, the epoch of the latest cycle; {@code UNMARKED} before the first. */
  private final int[] epochs = new int[MarkBitmap.values().length];

  Graph(SegmentPool pool, long[] roots, ObjectSet reachable, boolean sharing) {
    this.pool = pool;
    this.roots = roots;
    this.reachable = reachable;
    this.sharing = sharing;
  }

  public int rootCount() {
    return roots.length;
  }

  public long root(int index) {
    return roots[index];
  }

  /** How many objects the roots lead to. */
  public long objects() {
    return reachable.count();
  }

  /** The size of the objects that the roots lead to. */
  public long bytes() {
    return reachable.bytes();
  }

  /** Shows the address of each reachable object, lowest first. */
  public void forEachObject(LongConsumer action) {
    reachable.forEach(action);
  }

  /** Whether all its objects are small and pointers-first, so that none is an array. */
  public boolean isSimple() {
    return reachable.isSimple();
  }

  /** Whether two paths may lead to one object. */
  public boolean mayShare() {
    return sharing;
  }

  /** For a real heap, what was loaded and what was left out, a line each. */
  public List<String> notes() {
    return notes;
  }

  Graph withNotes(String... lines) {
    notes = List.of(lines);
    return this;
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
      reachable.forEach(address -> bitmap.set(address, MarkBitmap.FIRST_EPOCH));
      epochs[index] = MarkBitmap.FIRST_EPOCH;
    }
    epochs[index] = MarkBitmap.otherEpoch(epochs[index]);
    return epochs[index];
  }

  /** How many of the reachable objects carry this epoch. */
  public long countMarked(MarkBitmap bitmap, int epoch) {
    long[] marked = {0};
    reachable.forEach(address -> marked[0] += bitmap.get(address) == epoch ? 1 : 0);
    return marked[0];
  }

  @Override
  public void close() {
    pool.close();
  }
}
