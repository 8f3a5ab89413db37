package dev.gharial.lab.mark;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Cycles on one graph, by any variants in any order.
 *
 * <p>Short cuts change a lazy graph, so that the next cycle would find less to mark and nothing to
 * cut. Every word that they may write is therefore put back after each cycle, off the clock.
 */
public final class Marking implements AutoCloseable {
  private final Graph graph;
  private final long[] changeable;
  private final long[] originals;
  private final List<Tracer> tracers = new ArrayList<>();
  private @Nullable NativeMarkers inC;

  /** The graph stays the caller's to close, after this. */
  public Marking(Graph graph) {
    this.graph = graph;
    LongStream.Builder words = LongStream.builder();
    if (isLazy(graph)) {
      graph.forEachObject(address -> addChangeable(address, words));
    }
    changeable = words.build().toArray();
    originals = LongStream.of(changeable).map(Memory::load).toArray();
  }

  static boolean isLazy(Graph graph) {
    boolean[] lazy = {false};
    graph.forEachObject(address -> lazy[0] |= Header.type(Memory.load(address)).isUpdatable());
    return lazy[0];
  }

  private static void addChangeable(long address, LongStream.Builder words) {
    if (Header.is(Memory.load(address), ClosureType.SELECTOR)) {
      words.add(address).add(Thunks.indirecteeSlot(address));
    }
    Closures.forEachSlot(
        address,
        slot -> {
          long ref = Memory.load(slot);
          long header = ref == Refs.NULL || Refs.tag(ref) != 0 ? 0 : Memory.load(ref);
          if (Header.is(header, ClosureType.SELECTOR)
              || Header.is(header, ClosureType.INDIRECTION)) {
            words.add(slot);
          }
        });
  }

  /** Binds a Java variant, in a class loader of its own. */
  public Tracer bind(Variant variant) {
    Tracer tracer =
        new IsolatingLoader()
            .newTracer(
                graph,
                variant.loop(),
                variant.depth(),
                variant.enqueue(),
                variant.bitmap(),
                variant.threads());
    tracers.add(tracer);
    if (isLazy(graph)) {
      tracer.takeShortCuts();
    }
    return tracer;
  }

  /** Binds one of the {@link Variant#C_LOOPS}, from the library {@code mark}. */
  public Tracer bind(Variant loop, CLibrary library) {
    if (inC == null) {
      inC = new NativeMarkers(library, graph);
    }
    return inC.newTracer(loop);
  }

  /**
   * Runs a cycle, and returns its nanoseconds for each object.
   *
   * @param thorough whether to read every object's mark, as well as compare the totals
   * @throws IllegalStateException unless it marked exactly the graph
   */
  public double time(Variant variant, Tracer tracer, boolean thorough) {
    MarkBitmap bitmap = variant.marks();
    int epoch = graph.beginCycle(bitmap);
    long start = System.nanoTime();
    long counted = tracer.mark(epoch);
    long nanos = System.nanoTime() - start;
    for (int i = 0; i < changeable.length; i++) {
      Memory.store(changeable[i], originals[i]);
    }
    // Threads that race for a byte may both count its object, so then the marks decide.
    boolean countedTwice =
        variant.threads() > 1
            && bitmap == MarkBitmap.BYTE
            && graph.mayShare()
            && counted > graph.objects();
    boolean readMarks = countedTwice || (thorough && counted == graph.objects());
    long marked = readMarks ? graph.countMarked(bitmap, epoch) : counted;
    if (marked != graph.objects() || (!countedTwice && tracer.markedBytes() != graph.bytes())) {
      throw new IllegalStateException(
          String.format(
              Locale.ROOT,
              "%s marked %d objects of %d bytes, but the graph has %d of %d",
              variant,
              marked,
              tracer.markedBytes(),
              graph.objects(),
              graph.bytes()));
    }
    return (double) Math.max(nanos, 1) / graph.objects();
  }

  @Override
  public void close() {
    tracers.forEach(Tracer::release);
    if (inC != null) {
      inC.close();
    }
  }
}
