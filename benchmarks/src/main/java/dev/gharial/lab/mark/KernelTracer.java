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
  private final String bitmap;

  /**
   * Takes the loop, the enqueueing and the bitmap as the runtime's flags spell them, since the
   * kernel's enums cannot be passed into an {@link IsolatingLoader}.
   */
  public KernelTracer(Graph graph, String loop, int depth, String enqueue, String bitmap) {
    this.graph = graph;
    this.bitmap = bitmap;
    marker = newMarker(graph, loop, depth, enqueue, bitmap);
  }

  static Marker newMarker(Graph graph, String loop, int depth, String enqueue, String bitmap) {
    return MarkLoop.valueOf(loop.toUpperCase(Locale.ROOT))
        .newMarker(
            depth,
            Enqueue.valueOf(enqueue.toUpperCase(Locale.ROOT)),
            MarkBitmap.valueOf(bitmap.toUpperCase(Locale.ROOT)),
            graph.chunks());
  }

  static void takeShortCuts(String bitmap, Marker... markers) {
    ShortCuts shared =
        Marker.newShortCuts(MarkBitmap.valueOf(bitmap.toUpperCase(Locale.ROOT)), true);
    for (Marker marker : markers) {
      marker.setShortCuts(shared);
      marker.setHoldingBack(false);
    }
  }

  @Override
  public void takeShortCuts() {
    takeShortCuts(bitmap, marker);
  }

  @Override
  public long mark(int epoch) {
    marker.begin(epoch);
    marker.setStaticMark(CYCLES.incrementAndGet());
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
