package dev.gharial.lab.mark;

import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.lab.graphs.Graph;
import java.util.Locale;

/** Drives one of the runtime's markers the way that the runtime does. */
public final class KernelTracer implements Tracer {

  private final Graph graph;
  private final Marker marker;

  /**
   * Takes the loop, the enqueueing and the bitmap as the runtime's flags spell them, since the
   * kernel's enums cannot be passed into an {@link IsolatingLoader}.
   */
  public KernelTracer(Graph graph, String loop, int depth, String enqueue, String bitmap) {
    this.graph = graph;
    marker = newMarkers(graph, loop, depth, enqueue, bitmap, 1)[0];
  }

  /** Makes a marker for each thread. On a lazy graph they take short cuts. */
  static Marker[] newMarkers(
      Graph graph, String loop, int depth, String enqueue, String bitmap, int threads) {
    MarkBitmap marks = MarkBitmap.valueOf(bitmap.toUpperCase(Locale.ROOT));
    ShortCuts shared = graph.isLazy() ? Marker.newShortCuts(marks, true) : null;
    Marker[] markers = new Marker[threads];
    for (int i = 0; i < threads; i++) {
      markers[i] =
          MarkLoop.valueOf(loop.toUpperCase(Locale.ROOT))
              .newMarker(
                  depth, Enqueue.valueOf(enqueue.toUpperCase(Locale.ROOT)), marks, graph.chunks());
      markers[i].setShortCuts(shared);
      markers[i].setHoldingBack(false);
    }
    return markers;
  }

  @Override
  public long mark(int epoch) {
    marker.begin(epoch);
    for (int i = 0; i < graph.rootCount(); i++) {
      marker.push(graph.root(i));
    }
    boolean done = false;
    while (!done) {
      done = marker.drain(Marker.DRAIN_BUDGET);
    }
    return marker.markedObjects();
  }

  @Override
  public long markedBytes() {
    return marker.markedBytes();
  }
}
