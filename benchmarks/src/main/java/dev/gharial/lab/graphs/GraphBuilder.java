package dev.gharial.lab.graphs;

import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Places the objects of a graph with the collector's own allocators. */
final class GraphBuilder {
  /** Info tables are never freed, so all graphs share one for each shape. */
  private static final Map<Shape, Long> HEADERS = new ConcurrentHashMap<>();

  /** The layout of objects whose pointers come first, followed by other words. */
  record Shape(String name, ClosureType type, int number, int pointers, int words) {
    long header() {
      return HEADERS.computeIfAbsent(this, Shape::define);
    }

    private long define() {
      return InfoTables.pointersFirst(name, type, number, pointers, words);
    }
  }

  private final SegmentPool pool;
  private final SegmentAllocator allocator;
  private final ObjectSet placed = new ObjectSet();

  private GraphBuilder(SegmentPool pool) {
    this.pool = pool;
    allocator = new SegmentAllocator(SizeClasses.DENSE, MarkBitmap.BYTE, pool);
  }

  /** Runs {@code layOut} on new memory, which is given back if it fails. */
  static <T> T build(Function<GraphBuilder, T> layOut) {
    SegmentPool pool = new SegmentPool();
    try {
      return layOut.apply(new GraphBuilder(pool));
    } catch (RuntimeException | Error e) {
      pool.close();
      throw e;
    }
  }

  SegmentPool pool() {
    return pool;
  }

  /** Every object so far, reachable or not. */
  ObjectSet placed() {
    return placed;
  }

  /** Returns a reference to a new constructor. The caller writes every pointer. */
  long constructor(long header) {
    long address = place((long) InfoTables.sizeWords(Header.info(header)) * Memory.WORD_BYTES);
    Memory.store(address, header);
    placed.add(address);
    return address + Closures.tag(header);
  }

  /** Returns a new array of nulls. */
  long pointerArray(long header, int length) {
    long address = place(PointerArrays.sizeBytes(header, length));
    PointerArrays.initialize(address, header, length, Refs.NULL);
    placed.add(address);
    return address;
  }

  /** Returns a new byte array. Its bytes are not written, since no marker reads them. */
  long byteArray(long length) {
    long address = place(ByteArrays.sizeBytes(length));
    ByteArrays.initialize(address, length);
    placed.add(address);
    return address;
  }

  /** Where the fields or the elements of an object begin. */
  static long firstSlot(long ref) {
    boolean array = Header.type(Memory.load(Refs.address(ref))).isPointerArray();
    return array ? PointerArrays.slot(ref, 0) : Refs.field(ref, 0);
  }

  private long place(long bytes) {
    return bytes <= Geometry.MAX_SMALL_BYTES
        ? allocator.allocate((int) (bytes / Memory.WORD_BYTES))
        : pool.takeLarge(bytes);
  }

  /** Takes the snapshot of a tree: one path, and no other, leads to each object. */
  Graph finishTree(long root) {
    snapshot();
    return new Graph(pool, new long[] {root}, placed, false);
  }

  /** Takes the snapshot of a graph in which the root leads to every object. */
  Graph finishConnected(long root) {
    snapshot();
    return new Graph(pool, new long[] {root}, placed, true);
  }

  /** Takes the snapshot of any graph, and finds out what is reachable. */
  Graph finish(long... roots) {
    snapshot();
    return new Graph(pool, roots, ObjectSet.reachableFrom(roots, pool.blocks()), true);
  }

  private void snapshot() {
    allocator.retireAll();
    for (int i = 0; i < pool.count(); i++) {
      long segment = pool.segment(i);
      SnapshotCursors.set(segment, Descriptors.cursor(segment));
    }
  }
}
