package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * A JVM's heap dump, rebuilt in the non-moving heap.
 *
 * <p>A dump lists its objects in no useful order, and keeping their contents would take as much
 * Java heap as the JVM had. So it is read three times: for the addresses, for each object's shape,
 * and, once all have been placed in address order, for the edges. That keeps two words per object.
 *
 * <p>An instance has a header word, a word for each reference, and its other fields packed into
 * words; an array has two words before its elements. References are never compressed, so objects
 * can be bigger than they were in the JVM. Edges are fields and elements, weak referents included.
 * A class is an object that refers to its static fields' values, superclass, loader, signers and
 * protection domain, but no object has an edge to its class. The roots are the dump's own, and
 * objects that they do not lead to keep their places, unmarked.
 */
public final class HeapDump {
  private final HprofFile file;

  /** The objects' addresses in the JVM, ascending. */
  private final long[] ids;

  /** For each of those, first its shape and then the reference to it. */
  private final long[] objects;

  private final Graph graph;
  private final BitSet linked;
  private int lastIndex;
  private long nextSlot;
  private long edges;
  private long danglingEdges;

  /**
   * Loads a dump. The caller closes its {@link #graph}.
   *
   * @throws IllegalArgumentException if the file cannot be read, or is not a whole dump
   */
  public static HeapDump load(Path path) {
    HprofFile file = new HprofFile(path);
    return GraphBuilder.build(builder -> new HeapDump(file, builder));
  }

  private HeapDump(HprofFile file, GraphBuilder builder) {
    this.file = file;
    LongStream.Builder addresses = LongStream.builder();
    LongStream.Builder rootAddresses = LongStream.builder();
    long records = file.survey(addresses, rootAddresses);
    ids = sortedSet(addresses);
    objects = new long[ids.length];
    linked = new BitSet(ids.length);
    file.forEach(this::define, target -> {});
    Arrays.setAll(objects, index -> place(objects[index], builder));
    file.forEach((id, shape) -> claim(id), this::link);

    long[] rootIds = sortedSet(rootAddresses);
    long[] roots = Arrays.stream(rootIds).map(this::refOf).filter(ref -> ref != 0).toArray();
    if (roots.length == 0) {
      throw file.refusal("no root of the dump leads to an object");
    }
    graph = builder.finish(roots);
    graph.withAliases(Map.of("SmallArray", "object array", "Bytes", "primitive array"));
    graph.withNote(
        "loaded: %d objects of %d bytes, %d edges, %d roots",
        ids.length, builder.placed().bytes(), edges, roots.length);
    graph.withNote(
        "unreachable: %d of those objects, which keep their places and are not marked",
        ids.length - graph.objects());
    graph.withNote(
        "left out: %d edges and %d roots to objects that the dump lacks, %d repeated records,"
            + " each object's edge to its class, and primitive values",
        danglingEdges, rootIds.length - roots.length, records - ids.length);
  }

  public Graph graph() {
    return graph;
  }

  /** The reference to the object that had this address in the JVM; null if the dump has none. */
  public long refOf(long id) {
    int index = Arrays.binarySearch(ids, id);
    return index < 0 ? Refs.NULL : objects[index];
  }

  /** Sorts and drops repeats and nulls, without the boxing of {@link LongStream#distinct}. */
  private static long[] sortedSet(LongStream.Builder values) {
    long[] sorted = values.build().toArray();
    Arrays.sort(sorted);
    int count = 0;
    for (long value : sorted) {
      if (value != 0 && (count == 0 || value != sorted[count - 1])) {
        sorted[count++] = value;
      }
    }
    return count == sorted.length ? sorted : Arrays.copyOf(sorted, count);
  }

  private static long place(long shape, GraphBuilder builder) {
    if (shape > 0) {
      return builder.constructor(shape);
    }
    long length = shape & ~HprofFile.BYTE_ARRAY;
    return (shape & HprofFile.BYTE_ARRAY) == HprofFile.BYTE_ARRAY
        ? builder.byteArray(length)
        : builder.pointerArray(PointerArrays.SMALL_ARRAY, (int) length);
  }

  /** Most records follow their neighbours in memory, which saves the search. */
  private int indexOf(long id) {
    boolean follows = lastIndex + 1 < ids.length && ids[lastIndex + 1] == id;
    lastIndex = follows ? lastIndex + 1 : Arrays.binarySearch(ids, id);
    if (lastIndex < 0) {
      throw file.damaged("an object has the address 0, or the file is still being written");
    }
    return lastIndex;
  }

  /** Of two records with one address, the first counts. */
  private boolean define(long id, long shape) {
    int index = indexOf(id);
    if (objects[index] == 0) {
      objects[index] = shape;
    }
    return false;
  }

  /** Turns to the object's slots, unless an earlier record has filled them. */
  private boolean claim(long id) {
    int index = indexOf(id);
    boolean repeated = linked.get(index);
    linked.set(index);
    nextSlot = GraphBuilder.firstSlot(objects[index]);
    return !repeated;
  }

  private void link(long target) {
    long ref = target == 0 ? Refs.NULL : refOf(file.address(target));
    Memory.store(nextSlot, ref);
    nextSlot += Memory.WORD_BYTES;
    if (ref != Refs.NULL) {
      edges++;
    } else if (target != 0) {
      danglingEdges++;
    }
  }
}
