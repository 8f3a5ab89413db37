package dev.gharial.lab.graphs;

import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;

/** Places the objects of a graph with the collector's own segment allocator. */
final class GraphBuilder {
  private static final SizeClasses CLASSES = SizeClasses.DENSE;

  private final SegmentPool pool;
  private final SegmentAllocator allocator;
  private long objects;
  private long bytes;

  GraphBuilder(SegmentPool pool) {
    this.pool = pool;
    allocator = new SegmentAllocator(CLASSES, MarkBitmap.BYTE, pool);
  }

  /** Returns the address of a new simple object. The caller writes every field. */
  long allocate(long header) {
    int words = Header.words(header);
    long address = allocator.allocate(words);
    Memory.store(address, header);
    objects++;
    bytes += (long) words * Memory.WORD_BYTES;
    return address;
  }

  /** Takes the snapshot. Every object that was allocated must be reachable from the roots. */
  Graph finish(long... roots) {
    allocator.retireAll();
    for (int i = 0; i < pool.count(); i++) {
      long segment = pool.segment(i);
      SnapshotCursors.set(segment, Descriptors.cursor(segment));
    }
    return new Graph(pool, CLASSES, roots, objects, bytes);
  }
}
