package dev.gharial.lab.jmh;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Nanoseconds to allocate a 32-byte object and write its header, over 4 MiB of objects.
 *
 * <p>{@code againstC} makes lists of three-word links instead. The C side has no collector, so the
 * runtime's pauses are taken off the runtime's time. HotSpot's stay in its time.
 */
public class AllocateBenchmark extends Defaults {
  public static final int OBJECTS = 1 << 17;

  private static final String NEW = "new";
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

  /** Short lists that die at once, made by {@link Mutator#construct}, by C and by {@code new}. */
  public static class Twins extends Turns {
    private static final Shape LINK = Shape.of("Link", 1, 1);
    private static final int LINKS = 256;
    private static final int LISTS = 4096;
    private static final long NURSERY_BYTES = 4L << 20;

    private final Agreement agreement = new Agreement();

    /** Lets each list escape, or the compiler would not allocate it. */
    @Nullable Link newest;

    record Link(@Nullable Link next, long number) {}

    @Override
    void addSides() {
      CLibrary library = compile("allocate");
      Heap heap = own(Heap.open("-A" + NURSERY_BYTES, "--warm-up=off"));
      Mutator mutator = own(heap.attach());
      long model = mutator.construct(LINK, Mutator.NULL, 0);
      long start =
          own(new SegmentPool()).blocks().allocate((int) Geometry.blocksFor(NURSERY_BYTES));
      CLibrary.Call inC =
          library.bind(
              "allocate_lists",
              Memory.BASE,
              start,
              start + NURSERY_BYTES,
              Geometry.SEGMENT_BYTES,
              Memory.load(Refs.address(model)),
              Refs.tag(model),
              LISTS,
              LINKS);
      add(JAVA, PER_OBJECT, thorough -> time("Java", heap, () -> constructLists(mutator)));
      add(C, PER_OBJECT, thorough -> time("C", heap, () -> inC.run(0)));
      add(NEW, PER_OBJECT, thorough -> timeNew());
    }

    /** The JVM's collections cannot be taken off the clock, but they find nothing alive. */
    private double timeNew() {
      long start = System.nanoTime();
      for (int made = 0; made < LISTS; made++) {
        newest = newList(made);
      }
      return (double) (System.nanoTime() - start) / LISTS / LINKS;
    }

    private static @Nullable Link newList(long first) {
      Link list = null;
      for (int i = 0; i < LINKS; i++) {
        list = new Link(list, first + i);
      }
      return list;
    }

    private double time(String name, Heap heap, LongSupplier allocate) {
      long pausedBefore = heap.statistics().totalPauseNanos();
      long start = System.nanoTime();
      long last = allocate.getAsLong();
      long nanos = System.nanoTime() - start;
      agreement.check(name, digest(last));
      // The C side has no collector.
      long paused = heap.statistics().totalPauseNanos() - pausedBefore;
      return (double) (nanos - paused) / LISTS / LINKS;
    }

    private static long constructLists(Mutator mutator) {
      long list = Mutator.NULL;
      for (int made = 0; made < LISTS; made++) {
        list = constructList(mutator, made);
      }
      return list;
    }

    private static long constructList(Mutator mutator, long first) {
      long list = Mutator.NULL;
      for (int i = 0; i < LINKS; i++) {
        list = mutator.construct(LINK, list, first + i);
      }
      return list;
    }

    private static long digest(long list) {
      long digest = 0;
      for (long link = list; link != Refs.NULL; link = Memory.load(Refs.field(link, 0))) {
        digest = Agreement.mix(digest, Refs.tag(link));
        digest = Agreement.mix(digest, Memory.load(Refs.address(link)));
        digest = Agreement.mix(digest, Memory.load(Refs.field(link, 1)));
      }
      return digest;
    }
  }

  /** The secondary metric of HotSpot's side. See {@link Turns#operations}. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.OPERATIONS)
  public static class AgainstNew {
    @Nullable Turns turns;

    public double newNanos() {
      return Objects.requireNonNull(turns).operations(NEW);
    }
  }

  /** HotSpot is fastest with a young generation that fits the last cache. */
  @Benchmark
  @Warmup(iterations = 2, time = 1)
  @Measurement(iterations = 4, time = 1)
  @Fork(value = PAIRED_FORKS, jvmArgsAppend = "-Xmn16m")
  public void againstC(Twins twins, AgainstC metrics, AgainstNew hotSpot) {
    hotSpot.turns = twins;
    metrics.round(twins);
  }

  @Benchmark
  @OperationsPerInvocation(OBJECTS)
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
  @OperationsPerInvocation(OBJECTS)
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
