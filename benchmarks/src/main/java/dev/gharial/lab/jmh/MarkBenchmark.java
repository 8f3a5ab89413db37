package dev.gharial.lab.jmh;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.mark.KernelTracer;
import dev.gharial.lab.mark.Tracer;
import dev.gharial.runtime.options.Flags;
import java.util.Locale;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Nanoseconds to mark an object of a shuffled tree of 64 MiB. Where there is no prefetch
 * instruction, {@code fifo} is the cost of its queue alone.
 */
@State(Scope.Thread)
public class MarkBenchmark extends Defaults {
  private static final int OBJECTS = 1 << 21;

  @Param({"plain", "fifo", "batch"})
  public String loop;

  @Param({"edge", "node"})
  public String enqueue;

  @Param({"byte", "atomic"})
  public String bitmap;

  private Graph graph;
  private MarkBitmap marks;
  private Tracer tracer;

  @Setup
  public void open() {
    marks = settings("--bitmap=" + bitmap).get(Flags.BITMAP);
    int depth = MarkLoop.valueOf(loop.toUpperCase(Locale.ROOT)).defaultDepth();
    graph = GraphKind.SHUFFLED_TREE.build(OBJECTS);
    tracer = new KernelTracer(graph, loop, depth, enqueue, bitmap);
    // The first cycle also writes the marks of the one before it.
    mark();
  }

  @Benchmark
  @OperationsPerInvocation(OBJECTS)
  public long mark() {
    long marked = tracer.mark(graph.beginCycle(marks));
    if (marked != OBJECTS) {
      throw new IllegalStateException("marked " + marked + " objects of " + OBJECTS);
    }
    return marked;
  }

  @TearDown
  public void close() {
    graph.close();
  }
}
