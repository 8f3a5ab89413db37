package dev.gharial.lab.mark;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.lab.graphs.Graph;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checked cycles on one graph, by any variants in any order. */
public final class Marking implements AutoCloseable {
  private final Graph graph;
  private final List<Tracer> tracers = new ArrayList<>();
  private @Nullable NativeMarkers inC;

  /** The graph stays the caller's to close, after this. */
  public Marking(Graph graph) {
    this.graph = graph;
  }

  /** Binds a Java variant, in a class loader of its own. */
  public Tracer bind(Variant variant) {
    Tracer tracer = new IsolatingLoader().newTracer(graph, variant);
    tracers.add(tracer);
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
          "%s marked %s objects of %s bytes, but the graph has %s of %s"
              .formatted(variant, marked, tracer.markedBytes(), graph.objects(), graph.bytes()));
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
