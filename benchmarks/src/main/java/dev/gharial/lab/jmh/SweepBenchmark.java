package dev.gharial.lab.jmh;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Nanoseconds per cell to sweep segments of 32-byte cells, a random half of which have died. */
@State(Scope.Thread)
@Fork(
    value = 1,
    jvmArgsPrepend = "--enable-native-access=ALL-UNNAMED",
    jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public class SweepBenchmark extends Defaults {
  private static final int CELLS = 1 << 20;
  private static final int CELL_BYTES = 32;
  private static final int SEGMENTS = (int) (CELLS / (Geometry.SEGMENT_BYTES / CELL_BYTES));
  private static final int EPOCH = MarkBitmap.FIRST_EPOCH;

  @Param({"scalar", "word", "vector"})
  public String sweep;

  @Param({"byte", "atomic"})
  public String bitmap;

  private SegmentPool pool;
  private Sweep kernel;
  private MarkBitmap marks;
  private long bytesPerSegment;
  private long saved;
  private long alive;

  @Setup
  public void open() {
    Settings settings = settings("--sweep=" + sweep, "--bitmap=" + bitmap);
    kernel = settings.get(Flags.SWEEP);
    marks = settings.get(Flags.BITMAP);
    bytesPerSegment = marks.bytesFor(Geometry.SEGMENT_BYTES);
    pool = new SegmentPool();
    saved = pool.blocks().allocateMetadata((int) Geometry.blocksFor(SEGMENTS * bytesPerSegment));
    SplittableRandom random = new SplittableRandom(0);
    for (int i = 0; i < SEGMENTS; i++) {
      long segment = pool.take();
      for (long cell = segment; cell < segment + Geometry.SEGMENT_BYTES; cell += CELL_BYTES) {
        boolean survives = random.nextBoolean();
        marks.set(cell, survives ? EPOCH : MarkBitmap.otherEpoch(EPOCH));
        alive += survives ? 1 : 0;
      }
      Memory.copy(marks.locate(segment), saved + i * bytesPerSegment, bytesPerSegment);
    }
  }

  /** Puts the dead cells' marks back, off the clock. */
  @Setup(Level.Invocation)
  public void restore() {
    for (int i = 0; i < SEGMENTS; i++) {
      Memory.copy(saved + i * bytesPerSegment, marks.locate(pool.segment(i)), bytesPerSegment);
    }
  }

  @Benchmark
  @OperationsPerInvocation(CELLS)
  public long cell() {
    long live = 0;
    for (int i = 0; i < SEGMENTS; i++) {
      live += kernel.sweep(marks, pool.segment(i), CELL_BYTES, EPOCH);
    }
    if (live != alive) {
      throw new IllegalStateException("the sweep kept " + live + " cells, not " + alive);
    }
    return live;
  }

  @TearDown
  public void close() {
    pool.close();
  }
}
