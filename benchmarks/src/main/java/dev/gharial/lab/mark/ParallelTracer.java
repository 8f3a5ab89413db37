package dev.gharial.lab.mark;

import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.runtime.threads.WorkPool;
import java.util.Arrays;

/**
 * Drives a marker for each thread with the runtime's {@link WorkPool}, as {@code --mark-threads}
 * does. Its counts are exact on a tree. Where two paths lead to an object, markers that race on the
 * byte bitmap may both count it.
 */
public final class ParallelTracer implements Tracer, WorkPool.Job {
  private final Graph graph;
  private final Marker[] markers;
  private final WorkPool pool;

  /** Takes its choices as {@link KernelTracer} does. */
  public ParallelTracer(
      Graph graph, String loop, int depth, String enqueue, String bitmap, int threads) {
    this.graph = graph;
    markers = KernelTracer.newMarkers(graph, loop, depth, enqueue, bitmap, threads);
    pool = new WorkPool("marker", threads, this, graph.chunks());
    pool.start();
  }

  @Override
  public long mark(int epoch) {
    for (Marker marker : markers) {
      marker.begin(epoch);
    }
    for (int i = 0; i < graph.rootCount(); i++) {
      markers[0].push(graph.root(i));
    }
    if (!drainSome(0)) {
      pool.run();
    }
    return Arrays.stream(markers).mapToLong(Marker::markedObjects).sum();
  }

  @Override
  public long markedBytes() {
    return Arrays.stream(markers).mapToLong(Marker::markedBytes).sum();
  }

  @Override
  public WordStack stack(int worker) {
    return markers[worker].stack();
  }

  @Override
  public boolean drainSome(int worker) {
    return markers[worker].drain(Marker.DRAIN_BUDGET);
  }

  @Override
  public void release() {
    pool.close();
  }
}
