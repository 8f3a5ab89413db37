package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;

/**
 * The heap that a workload leaves behind under the non-moving collector. Its live objects are all
 * moved by one distance, a whole number of segments, so their order and the holes between them are
 * the collector's own.
 */
final class WorkloadHeap {
  private static final String PREFIX = "heap:";

  /**
   * The size at which each leaves about this many objects; for {@code window}, as many bytes.
   * {@code fragment} makes this many, and leaves 1 in 32.
   */
  private static final Map<String, IntUnaryOperator> SIZES =
      Map.of(
          "binary-trees", objects -> Integer.SIZE - 2 - Integer.numberOfLeadingZeros(objects),
          "window", objects -> objects / 32,
          "kv", objects -> objects * 5 / 13,
          "cache", objects -> objects * 2 / 9,
          "fragment", objects -> objects / 145);

  private WorkloadHeap() {}

  static List<String> names() {
    return SIZES.keySet().stream().sorted().map(name -> PREFIX + name).toList();
  }

  static Graph build(String label, int objects, Consumer<String> progress) {
    Workload workload = Workloads.named(label.substring(PREFIX.length())).orElseThrow();
    IntUnaryOperator sizing = SIZES.getOrDefault(workload.name(), IntUnaryOperator.identity());
    int size = Math.max(1, sizing.applyAsInt(objects));
    progress.accept("running " + workload.name() + " at size " + size);
    try (Heap heap = Heap.open("--nonmoving-gc", "--compaction=off", "--warm-up=off");
        Mutator mutator = heap.attach()) {
      long root = leftBehind(workload, size, mutator);
      Graph graph = GraphBuilder.build(builder -> copy(root, builder));
      return graph.withNotes(
          String.format(
              Locale.ROOT,
              "loaded: the %d objects of %d bytes that %s leaves at size %d, spaced as they lay",
              graph.objects(),
              graph.bytes(),
              workload.name(),
              size));
    }
  }

  /** A workload keeps its data in its first root, and drops that as it ends. So hold a copy. */
  static long leftBehind(Workload workload, int size, Mutator mutator) {
    int kept = mutator.push(Mutator.NULL);
    workload.run(mutator, size, 0, () -> mutator.setRoot(kept, mutator.getRoot(kept + 1)));
    // Whatever is still young ages in the first collection, and is promoted in the second.
    mutator.collectMinor();
    mutator.collect();
    return mutator.getRoot(kept);
  }

  static Graph copy(long root, GraphBuilder builder) {
    ObjectSet live = ObjectSet.reachableFrom(new long[] {root}, builder.pool().blocks());
    LongSummaryStatistics extent = new LongSummaryStatistics();
    live.forEach(
        address -> {
          extent.accept(address);
          extent.accept(address + sizeBytes(address));
        });
    long start = Geometry.segmentOf(extent.getMin());
    long distance = builder.pool().takeSpan(extent.getMax() - start) - start;
    live.forEach(
        address -> {
          Memory.copy(address, address + distance, sizeBytes(address));
          Closures.forEachSlot(
              address + distance,
              slot -> {
                long ref = Memory.load(slot);
                Memory.store(slot, ref == Refs.NULL ? ref : ref + distance);
              });
        });
    return builder.finish(root + distance);
  }

  private static long sizeBytes(long address) {
    return Closures.sizeBytes(address, Memory.load(address));
  }
}
