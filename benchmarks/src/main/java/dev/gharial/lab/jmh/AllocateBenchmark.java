package dev.gharial.lab.jmh;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Nanoseconds to allocate a 32-byte object and write its header, over 4 MiB of objects. */
@OperationsPerInvocation(AllocateBenchmark.OBJECTS)
public class AllocateBenchmark extends Defaults {
  static final int OBJECTS = 1 << 17;

  private static final int WORDS = 4;
  private static final long BYTES = WORDS * Memory.WORD_BYTES;
  private static final long HEADER =
      InfoTables.pointersFirst("Allocated", ClosureType.CONSTRUCTOR, 0, 0, WORDS - 1);

  /** Chunks for a bump allocator, as a nursery has. */
  @State(Scope.Thread)
  public static class Chunks {
    final SegmentPool pool = new SegmentPool();
    final BumpAllocator allocator = new BumpAllocator();

    @TearDown
    public void close() {
      pool.close();
    }
  }

  /** Segments that are wholly free, or in which a sweep has left a random half of the cells. */
  @State(Scope.Thread)
  public static class Cells {
    @Param({"fresh", "half-marked"})
    public String segments;

    @Param({"byte", "atomic"})
    public String bitmap;

    SegmentPool pool;
    SegmentAllocator allocator;
    boolean marked;

    @Setup
    public void open() {
      Settings settings = settings("--bitmap=" + bitmap);
      MarkBitmap marks = settings.get(Flags.BITMAP);
      marked =
          switch (segments) {
            case "fresh" -> false;
            case "half-marked" -> true;
            default -> throw new IllegalArgumentException("segments are fresh or half-marked");
          };
      pool = new SegmentPool();
      allocator = new SegmentAllocator(settings.get(Flags.SIZE_CLASSES), marks, pool);
      SplittableRandom random = new SplittableRandom(0);
      int free = 0;
      while (marked && free < OBJECTS) {
        long segment = pool.take();
        for (long cell = segment; cell < segment + Geometry.SEGMENT_BYTES; cell += BYTES) {
          if (random.nextBoolean()) {
            marks.set(cell, MarkBitmap.FIRST_EPOCH);
          } else {
            free++;
          }
        }
      }
    }

    @TearDown
    public void close() {
      pool.close();
    }
  }

  @Benchmark
  public long bump(Chunks chunks) {
    BumpAllocator allocator = chunks.allocator;
    allocator.setRange(0, 0);
    chunks.pool.rewind(false);
    for (int i = 0; i < OBJECTS; i++) {
      if (!allocator.fits(BYTES)) {
        long chunk = chunks.pool.take();
        allocator.setRange(chunk, chunk + Geometry.SEGMENT_BYTES);
      }
      Memory.store(allocator.take(BYTES), HEADER);
    }
    return allocator.cursor();
  }

  @Benchmark
  public long segment(Cells cells) {
    SegmentAllocator allocator = cells.allocator;
    // The allocator writes no marks, so the same cells are free again.
    allocator.retireAll();
    cells.pool.rewind(cells.marked);
    long cell = 0;
    for (int i = 0; i < OBJECTS; i++) {
      cell = allocator.allocate(WORDS);
      Memory.store(cell, HEADER);
    }
    return cell;
  }
}
