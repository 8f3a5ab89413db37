package dev.gharial.lab.mark;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.runtime.blocks.BlockAllocator;
import java.util.stream.IntStream;

/** The loops of {@code peers/mark.c}, called on the memory that the Java loops mark. */
final class NativeMarkers implements AutoCloseable {
  private static final long LEAST_STACK_BYTES = 8L << 20;

  /** The word of {@code struct job} that the loops write. */
  private static final int MARKED_BYTES = 7;

  private final BlockAllocator blocks = new BlockAllocator(null);
  private final CLibrary library;
  private final String prefix;
  private final long[] job;

  NativeMarkers(CLibrary library, Graph graph) {
    this.library = library;
    prefix = graph.isLazy() ? "lazy_" : "mark_";
    long[] roots = IntStream.range(0, graph.rootCount()).mapToLong(graph::root).toArray();
    // With sharing, nearly every edge may be waiting at once, and its slot with it.
    long stackBytes =
        LEAST_STACK_BYTES
            + (long) roots.length * Memory.WORD_BYTES
            + (graph.mayShare() ? 2 * graph.bytes() : 0);
    long stack = blocks.allocateMetadata(Math.toIntExact(Geometry.blocksFor(stackBytes)));
    job =
        new long[] {
          Memory.BASE,
          Memory.BASE + MarkBitmap.BYTE.locate(0),
          Memory.BASE + Geometry.SNAPSHOT_CURSORS,
          Memory.BASE + stack,
          Memory.BASE + stack + stackBytes,
          library.array(roots),
          roots.length,
          0,
          Thunks.INDIRECTION
        };
  }

  /** Binds one of the {@link Variant#C_LOOPS}. */
  Tracer newTracer(Variant loop) {
    CLibrary.Call call =
        library.bind(prefix + (loop.depth() == 0 ? "plain" : "fifo_" + loop.depth()), job);
    return new Tracer() {
      @Override
      public long mark(int epoch) {
        long marked = call.run(epoch);
        if (marked < 0) {
          throw new IllegalStateException("the C loop's stack ran out");
        }
        return marked;
      }

      @Override
      public long markedBytes() {
        return call.job().getAtIndex(JAVA_LONG, MARKED_BYTES);
      }
    };
  }

  @Override
  public void close() {
    blocks.close();
  }
}
