package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.workloads.ClassWorkload;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.StgProgram;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/**
 * The heap of a workload, a user's class or a lazy program under the non-moving collector: what a
 * built-in workload leaves, or the {@link PeakHeap} of the others. Its live objects are all moved
 * by one distance, a whole number of segments, so their order and the holes between them are the
 * collector's own.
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

  /** Whether a word names such a heap. A file wins over a class that is called the same. */
  static boolean takes(String word) {
    return builtIn(word).isPresent()
        || Programs.isProgram(word)
        || (!Files.isRegularFile(Path.of(word)) && ClassWorkload.exists(word, classPath()));
  }

  /** Compiles the program or loads the class, and runs neither. */
  static void check(String word) {
    if (Programs.isProgram(word)) {
      Programs.compile(Path.of(word));
    } else if (builtIn(word).isEmpty()) {
      ClassWorkload.builtInOrLoaded(word, classPath());
    }
  }

  private static Optional<Workload> builtIn(String word) {
    return Workloads.named(word.startsWith(PREFIX) ? word.substring(PREFIX.length()) : word);
  }

  private static List<Path> classPath() {
    return ClassWorkload.classPath(System.getProperty("gharial.classPath", ""));
  }

  static Graph build(String word, int objects, Consumer<String> progress) {
    return builtIn(word)
        .map(workload -> build(workload, objects, progress))
        .orElseGet(() -> atPeak(word, progress));
  }

  private static Graph build(Workload workload, int objects, Consumer<String> progress) {
    IntUnaryOperator sizing = SIZES.getOrDefault(workload.name(), IntUnaryOperator.identity());
    int size = Math.max(1, sizing.applyAsInt(objects));
    progress.accept("running " + workload.name() + " at size " + size);
    try (Heap heap = Heap.open("--nonmoving-gc", "--compaction=off", "--warm-up=off");
        Mutator mutator = heap.attach()) {
      long root = leftBehind(workload, size, mutator);
      Graph graph = GraphBuilder.build(builder -> copy(root, builder));
      return noted(graph, workload.name() + " leaves at size " + size);
    }
  }

  private static Graph atPeak(String word, Consumer<String> progress) {
    boolean lazy = Programs.isProgram(word);
    Consumer<Heap> run;
    if (lazy) {
      StgProgram program = Programs.compile(Path.of(word));
      run = heap -> program.run(heap, Writer.nullWriter(), Writer.nullWriter());
    } else {
      Workload workload = ClassWorkload.builtInOrLoaded(word, classPath());
      run =
          heap -> {
            try (Mutator mutator = heap.attach()) {
              workload.run(mutator, workload.defaultSize(), 0, () -> {});
            }
          };
    }
    progress.accept("running " + word);
    Graph graph = PeakHeap.of(run);
    if (graph == null) {
      throw new IllegalArgumentException(
          word
              + " leaves no heap to mark: no collection found anything alive; raise its default size");
    }
    return noted(lazy ? graph.asLazy() : graph, Graphs.label(word) + " holds near its peak");
  }

  private static Graph noted(Graph graph, String origin) {
    return graph.withNote(
        "loaded: the %d objects of %d bytes that %s, spaced as they lay",
        graph.objects(), graph.bytes(), origin);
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
    long[] roots = {root};
    return copy(roots, ObjectSet.reachableFrom(roots, builder.pool().blocks()), builder);
  }

  static Graph copy(long[] roots, ObjectSet live, GraphBuilder builder) {
    LongSummaryStatistics extent = new LongSummaryStatistics();
    live.forEach(
        address -> {
          extent.accept(address);
          extent.accept(address + sizeBytes(address));
        });
    long start = Geometry.segmentOf(extent.getMin());
    long distance = builder.pool().takeSpan(extent.getMax() - start) - start;
    LongUnaryOperator moved = ref -> ObjectSet.isObject(ref) ? ref + distance : Refs.NULL;
    live.forEach(address -> copyObject(address, address + distance, moved));
    return builder.finish(Arrays.stream(roots).map(moved).toArray());
  }

  /** A stack becomes an array of its pointers, since its frames' descriptors end with the heap. */
  private static void copyObject(long from, long to, LongUnaryOperator moved) {
    long header = Memory.load(from);
    if (Header.is(header, ClosureType.STACK) || Header.is(header, ClosureType.AP_STACK)) {
      LongStream.Builder pointers = LongStream.builder();
      Closures.forEachSlot(from, slot -> pointers.add(Memory.load(slot)));
      long[] refs = pointers.build().toArray();
      PointerArrays.initialize(to, PointerArrays.SMALL_ARRAY, refs.length, Refs.NULL);
      for (int i = 0; i < refs.length; i++) {
        Memory.store(PointerArrays.slot(to, i), refs[i]);
      }
    } else {
      Memory.copy(from, to, sizeBytes(from));
      Header.storeFlags(to, header & ~(Header.DIRTY | Header.FIXED));
    }
    Closures.forEachSlot(to, slot -> Memory.store(slot, moved.applyAsLong(Memory.load(slot))));
  }

  private static long sizeBytes(long address) {
    return Closures.sizeBytes(address, Memory.load(address));
  }
}
