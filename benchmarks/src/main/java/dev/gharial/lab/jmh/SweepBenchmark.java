package dev.gharial.lab.jmh;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.mark.Variant;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Nanoseconds per cell to sweep segments of 32-byte cells, a random half of which have died. */
public class SweepBenchmark extends Defaults {
  public static final int CELLS = 1 << 20;
  private static final int CELL_BYTES = 32;
  private static final int SEGMENTS = (int) (CELLS / (Geometry.SEGMENT_BYTES / CELL_BYTES));
  private static final int EPOCH = MarkBitmap.FIRST_EPOCH;

  /** The segments, and one sweep. */
  @State(Scope.Thread)
  public static class Segments implements AutoCloseable {
    @Param({"scalar", "word", "vector"})
    public String sweep;

    @Param({"byte", "atomic"})
    public String bitmap;

    private final long[] segments = new long[SEGMENTS];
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
        segments[i] = segment;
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
        Memory.copy(saved + i * bytesPerSegment, marks.locate(segments[i]), bytesPerSegment);
      }
    }

    public long sweepAll() {
      long live = 0;
      for (long segment : segments) {
        live += kernel.sweep(marks, segment, CELL_BYTES, EPOCH);
      }
      return checked(live);
    }

    private long checked(long live) {
      if (live != alive) {
        throw new IllegalStateException("the sweep kept " + live + " cells, not " + alive);
      }
      return live;
    }

    private long digest() {
      long digest = 0;
      for (long segment : segments) {
        for (long offset = 0; offset < bytesPerSegment; offset += Memory.WORD_BYTES) {
          digest = Agreement.mix(digest, Memory.load(marks.locate(segment) + offset));
        }
      }
      return digest;
    }

    @Override
    @TearDown
    public void close() {
      pool.close();
    }
  }

  /** The default sweep of a byte for each mark, and C by words and by vectors. */
  public static class Twins extends Turns {
    private final Agreement agreement = new Agreement();
    private final Segments swept = new Segments();

    @Override
    void addSides() {
      CLibrary library = compile("sweep");
      swept.sweep = Variant.spell(settings().get(Flags.SWEEP));
      swept.bitmap = Variant.spell(MarkBitmap.BYTE);
      swept.open();
      own(swept);
      add(JAVA, "the Java sweep", swept::sweepAll);
      long[] bitmaps =
          Arrays.stream(swept.segments).map(at -> Memory.BASE + swept.marks.locate(at)).toArray();
      for (String function : List.of("sweep_words", "sweep_vectors")) {
        CLibrary.Call call =
            library.bind(function, library.array(bitmaps), SEGMENTS, swept.bytesPerSegment, EPOCH);
        add(C, function, () -> call.run(0));
      }
    }

    private void add(String side, String name, LongSupplier sweep) {
      add(
          side,
          "ns/cell",
          thorough -> {
            swept.restore();
            long start = System.nanoTime();
            long live = sweep.getAsLong();
            long nanos = System.nanoTime() - start;
            swept.checked(live);
            if (thorough) {
              agreement.check(name, swept.digest());
            }
            return (double) nanos / CELLS;
          });
    }
  }

  @Benchmark
  @OperationsPerInvocation(CELLS)
  @Fork(
      value = 1,
      jvmArgsPrepend = {NATIVE_ACCESS, QUIET_UNSAFE},
      jvmArgsAppend = "--add-modules=jdk.incubator.vector")
  public long cell(Segments segments) {
    return segments.sweepAll();
  }

  @Benchmark
  @Warmup(iterations = 2, time = 1)
  @Measurement(iterations = 4, time = 1)
  @Fork(PAIRED_FORKS)
  public void againstC(Twins twins, AgainstC metrics) {
    metrics.round(twins);
  }
}
