package dev.gharial.lab.jmh;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.evacuate.CopyLoop;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.mark.CLibrary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A graph's objects, packed into a nursery in the order of their addresses, and their copiers. */
final class GraphNursery implements AutoCloseable {
  private final SurvivingNursery nursery;
  private final Agreement agreement = new Agreement();
  private final long objects;
  private final int rootCount;

  private final long[] chunks;
  private final long scratch;
  private long copiedBytes;

  /** Spoils the graph, whose headers come to say where each object went. */
  GraphNursery(Graph graph, String into) {
    objects = graph.objects();
    rootCount = graph.rootCount();

    long[] capacity = {(long) rootCount * WORD_BYTES};
    graph.forEachObject(address -> capacity[0] += SurvivingNursery.room(sizeBytes(address)));
    nursery = new SurvivingNursery(into, capacity[0]);
    graph.forEachObject(
        address -> {
          long bytes = sizeBytes(address);
          long copy = nursery.allocate(bytes);
          Memory.copy(address, copy, bytes);
          Memory.store(address, copy);
        });
    graph.forEachObject(
        address ->
            Closures.forEachSlot(
                moved(address), slot -> Memory.store(slot, moved(Memory.load(slot)))));
    nursery.save(IntStream.range(0, rootCount).mapToLong(i -> moved(graph.root(i))).toArray());
    if (graph.isLazy()) {
      nursery.takeShortCuts();
    }
    chunks = nursery.toSpaceChunks();
    scratch = nursery.scratch(capacity[0] + (long) chunks.length * WORD_BYTES);
    nursery.restore();
    agreement.check("the original", HeapDigest.of(nursery.roots(), rootCount, true));
  }

  private static long sizeBytes(long address) {
    return Closures.sizeBytes(address, Memory.load(address));
  }

  private static long moved(long ref) {
    return ref == Refs.NULL ? ref : Memory.load(Refs.address(ref)) + Refs.tag(ref);
  }

  Side.Trial inJava(CopyLoop loop) {
    return trial("the Java copier", nursery.collector(loop));
  }

  /** The collections of {@code peers/evacuate.c}. Cells cannot be scanned in Cheney's order. */
  List<String> functionsInC() {
    return nursery.intoCells
        ? List.of("cells", "cells_prefetching")
        : List.of("depth_first", "depth_first_prefetching", "cheney", "cheney_prefetching");
  }

  Side.Trial inC(CLibrary library, String function) {
    // The table of spaces is the first of the side tables.
    List<Long> tables = new ArrayList<>();
    Geometry.forEachTable(0, 0, (address, bytes) -> tables.add(address));
    SizeClasses classes = SizeClasses.DENSE;
    long[] cellBytes =
        LongStream.rangeClosed(0, Geometry.MAX_SMALL_BYTES / WORD_BYTES)
            .map(words -> classes.cellBytes(classes.classOf(words * WORD_BYTES)))
            .toArray();
    CLibrary.Call call =
        library.bind(
            function,
            Memory.BASE,
            Memory.BASE + tables.getFirst(),
            SurvivingNursery.RETAINED,
            library.array(chunks),
            chunks.length,
            Geometry.SEGMENT_BYTES,
            Memory.BASE + scratch,
            Memory.BASE + nursery.roots(),
            rootCount,
            library.array(cellBytes));
    return trial(function, () -> call.run(0));
  }

  /** What the latest collection copied. */
  long copiedBytes() {
    return copiedBytes;
  }

  /**
   * Whether a selector can be evaluated depends on what was copied before it. So on a lazy graph
   * trials may differ in their bytes.
   */
  private Side.Trial trial(String name, LongSupplier collect) {

    return thorough -> {
      // Or the last trial's copy would stand in for any word that this one fails to write.
      for (int i = 0; thorough && i < chunks.length; i++) {
        Memory.fill(chunks[i], Geometry.SEGMENT_BYTES, (byte) 0);
      }
      nursery.restore();
      long start = System.nanoTime();
      copiedBytes = collect.getAsLong();
      long nanos = System.nanoTime() - start;
      nursery.checked(copiedBytes);
      if (thorough) {
        agreement.check(name, HeapDigest.of(nursery.roots(), rootCount, false));
      }
      return (double) Math.max(nanos, 1) / objects;
    };
  }

  @Override
  public void close() {
    nursery.close();
  }
}
