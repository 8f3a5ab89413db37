package dev.gharial.lab.mark;

import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.results.Spread;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** One row of the comparison, and the way to bind its loop to a graph. */
record Contender(
    String loop,
    Enqueue enqueue,
    int depth,
    MarkBitmap bitmap,
    int threads,
    boolean isDefault,
    Function<Graph, Tracer> bind) {

  /** Every loop that this platform has, with each enqueueing and each bitmap. */
  static List<Contender> kernels() {
    List<Contender> all = new ArrayList<>();
    for (MarkLoop loop : MarkLoop.values()) {
      if (loop != MarkLoop.FIFO || Prefetch.AVAILABLE) {
        for (Enqueue enqueue : Enqueue.values()) {
          for (MarkBitmap bitmap : MarkBitmap.values()) {
            all.add(kernel(loop, enqueue, bitmap, 1));
          }
        }
      }
    }
    return all;
  }

  /** The default loop on several threads, with each bitmap. */
  static List<Contender> parallel(int threads) {
    Settings defaults = Settings.parse(List.of());
    return Stream.of(MarkBitmap.values())
        .map(
            bitmap ->
                kernel(defaults.get(Flags.MARK_LOOP), defaults.get(Flags.ENQUEUE), bitmap, threads))
        .toList();
  }

  private static Contender kernel(MarkLoop loop, Enqueue enqueue, MarkBitmap bitmap, int threads) {
    Settings defaults = Settings.parse(List.of());
    boolean isDefault =
        threads == 1
            && loop == defaults.get(Flags.MARK_LOOP)
            && enqueue == defaults.get(Flags.ENQUEUE)
            && bitmap == defaults.get(Flags.BITMAP);
    int depth = loop.defaultDepth();
    IsolatingLoader loader = new IsolatingLoader();
    return new Contender(
        spell(loop),
        enqueue,
        depth,
        bitmap,
        threads,
        isDefault,
        graph ->
            loader.newTracer(graph, spell(loop), depth, spell(enqueue), spell(bitmap), threads));
  }

  /** A choice as the runtime's flags spell it. */
  static String spell(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  /**
   * Runs a cycle with a tracer that is bound to {@code graph}, and returns its nanoseconds.
   *
   * @throws IllegalStateException unless it marked exactly the graph
   */
  long time(Graph graph, Tracer tracer) {
    int epoch = graph.beginCycle(bitmap);
    long start = System.nanoTime();
    long marked = tracer.mark(epoch);
    long nanos = System.nanoTime() - start;
    // Threads that race for a byte may both count its object, so then the marks decide.
    boolean countedTwice =
        threads > 1 && bitmap == MarkBitmap.BYTE && graph.mayShare() && marked > graph.objects();
    if (countedTwice) {
      marked = graph.countMarked(bitmap, epoch);
    }
    if (marked != graph.objects() || (!countedTwice && tracer.markedBytes() != graph.bytes())) {
      throw new IllegalStateException(
          String.format(
              Locale.ROOT,
              "the %s loop (%s, %s) marked %d objects of %d bytes, but the graph has %d of %d",
              loop,
              spell(enqueue),
              spell(bitmap),
              marked,
              tracer.markedBytes(),
              graph.objects(),
              graph.bytes()));
    }
    return Math.max(nanos, 1);
  }

  MarkResult.Variant result(Spread nsPerObject) {
    return new MarkResult.Variant(
        loop,
        spell(enqueue),
        depth,
        spell(bitmap),
        threads,
        nsPerObject.median(),
        nsPerObject.min(),
        nsPerObject.max(),
        isDefault);
  }
}
