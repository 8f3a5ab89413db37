package dev.gharial.lab.mark;

import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.runtime.threads.WorkPool;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Drives the runtime's markers as the runtime does: one for each thread, and several through a
 * {@link WorkPool}. On a lazy graph they take short cuts. Where two paths lead to an object,
 * markers that race on the byte bitmap may both count it.
 */
public final class KernelTracer implements Tracer {
  private final Graph graph;
  private final Marker[] markers;
  private final @Nullable WorkPool pool;

  /** Reads the variant's words itself, as an {@link IsolatingLoader} has enums of its own. */
  public KernelTracer(Graph graph, Variant variant) {
    this.graph = graph;
    MarkLoop loop = MarkLoop.valueOf(variant.loop().toUpperCase(Locale.ROOT).replace('-', '_'));
    Enqueue enqueue = Enqueue.valueOf(variant.enqueue().toUpperCase(Locale.ROOT));
    MarkBitmap marks = MarkBitmap.valueOf(variant.bitmap().toUpperCase(Locale.ROOT));
    ShortCuts shared = graph.isLazy() ? Marker.newShortCuts(marks, true) : null;
    markers = new Marker[variant.threads()];
    for (int i = 0; i < markers.length; i++) {
      markers[i] = loop.newMarker(variant.depth(), enqueue, marks, graph.chunks());
      markers[i].setShortCuts(shared);
      markers[i].setHoldingBack(false);
    }
    if (markers.length == 1) {
      pool = null;
    } else {
      pool = new WorkPool("marker", markers.length, new Workers(markers), graph.chunks());
      pool.start();
    }
  }

  private static final class Workers implements WorkPool.Job {
    private final Marker[] markers;

    Workers(Marker[] markers) {
      this.markers = markers;
    }

    @Override
    public WordStack stack(int worker) {
      return markers[worker].stack();
    }

    @Override
    public boolean drainSome(int worker) {
      return markers[worker].drain(Marker.DRAIN_BUDGET);
    }
  }

  @Override
  public long mark(int epoch) {
    for (Marker marker : markers) {
      marker.begin(epoch);
    }
    Marker first = markers[0];
    for (int i = 0; i < graph.rootCount(); i++) {
      first.push(graph.root(i));
    }
    while (!first.drain(Marker.DRAIN_BUDGET)) {
      if (pool != null) {
        pool.run();
        break;
      }
    }
    // A stream would allocate on the Java heap, on the clock.
    long marked = 0;
    for (Marker marker : markers) {
      marked += marker.markedObjects();
    }
    return marked;
  }

  @Override
  public long markedBytes() {
    return Arrays.stream(markers).mapToLong(Marker::markedBytes).sum();
  }

  @Override
  public void release() {
    if (pool != null) {
      pool.close();
    }
  }
}
