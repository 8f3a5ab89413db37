package dev.gharial.lab.jmh;

import static java.util.Objects.requireNonNull;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.mark.KernelTracer;
import dev.gharial.lab.mark.Marking;
import dev.gharial.lab.mark.Tracer;
import dev.gharial.lab.mark.Variant;
import dev.gharial.runtime.options.Flags;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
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

/** Nanoseconds to mark an object. */
public class MarkBenchmark extends Defaults {
  private static final int OBJECTS = 1 << 21;

  private static final String VARIANT = "variant";

  /**
   * A shuffled tree of 64 MiB, and one loop. Where there is no prefetch instruction, {@code fifo}
   * is the cost of its queue alone.
   */
  @State(Scope.Thread)
  public static class Tree {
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
      int depth = MarkLoop.valueOf(loop.toUpperCase(Locale.ROOT).replace('-', '_')).defaultDepth();
      graph = GraphKind.SHUFFLED_TREE.build(OBJECTS);
      tracer = new KernelTracer(graph, new Variant(loop, depth, enqueue, bitmap, 1));
      // The first cycle also writes the marks of the one before it.
      mark();
    }

    long mark() {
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

  /** Variants that take turns on any graph. */
  @State(Scope.Thread)
  public abstract static class OnGraph extends Turns {
    @Param("shuffled-tree")
    public String graph;

    @Param("" + OBJECTS)
    public int objects;

    private @Nullable Marking marking;
    private @Nullable CLibrary library;

    final void add(String name, Variant variant) {
      if (variant.equals(Variant.C)) {
        Variant.C_LOOPS.forEach(loop -> add(name, loop));
        return;
      }
      if (variant.isC() && library == null) {
        library = compile("mark");
      }
      if (marking == null) {
        marking = own(new Marking(load(graph, objects)));
      }
      Marking cycles = marking;
      Tracer tracer =
          variant.isC() && library != null ? cycles.bind(variant, library) : cycles.bind(variant);
      add(name, PER_OBJECT, thorough -> cycles.time(variant, tracer, thorough));
    }
  }

  /** The default loop and the C loops. */
  public static class Twins extends OnGraph {
    @Override
    void addSides() {
      add(C, Variant.C);
      add(JAVA, Variant.DEFAULT);
    }
  }

  /** The default loop and one other, which at first is its identical twin. */
  public static class Pair extends OnGraph {
    @Param(DEFAULT)
    public String variant;

    @Override
    void addSides() {
      add(VARIANT, Variant.parse(variant));
      add(DEFAULT, Variant.DEFAULT);
    }
  }

  /** The secondary metrics of a {@link Pair}. See {@link Turns#operations}. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.OPERATIONS)
  public static class AgainstDefault {
    @Nullable Turns turns;

    public double defaultNanos() {
      return requireNonNull(turns).operations(DEFAULT);
    }

    public double variantNanos() {
      return requireNonNull(turns).operations(VARIANT);
    }
  }

  /**
   * Any variants. The second of one name is {@code NAME#2}. C loops that cannot run are left out,
   * with a remark.
   */
  public static class Several extends OnGraph {
    @Param("plain+default+batch+c")
    public String variants;

    @Override
    void addSides() {
      List<Variant> all = Variant.parseAll(variants);
      boolean withC = true;
      for (int i = 0; i < all.size(); i++) {
        Variant variant = all.get(i);
        int earlier = Collections.frequency(all.subList(0, i), variant);
        try {
          if (withC || !variant.isC()) {
            add(variant + (earlier == 0 ? "" : "#" + (earlier + 1)), variant);
          }
        } catch (CLibrary.UnavailableException e) {
          if (all.stream().allMatch(Variant::isC)) {
            throw e;
          }
          remark("compiler: not run: " + e.getMessage());
          withC = false;
        }
      }
    }
  }

  @Benchmark
  @OperationsPerInvocation(OBJECTS)
  public long mark(Tree tree) {
    return tree.mark();
  }

  @Benchmark
  @Warmup(iterations = 2, time = 1)
  @Measurement(iterations = 4, time = 1)
  @Fork(PAIRED_FORKS)
  public void againstC(Twins twins, AgainstC metrics) {
    metrics.round(twins);
  }

  @Benchmark
  @Warmup(iterations = 2, time = 1)
  @Measurement(iterations = 4, time = 1)
  @Fork(PAIRED_FORKS)
  public void againstDefault(Pair pair, AgainstDefault metrics) {
    metrics.turns = pair;
    pair.round();
  }

  /** Its figures come from the profiler {@link Sides}. */
  @Benchmark
  @Warmup(iterations = 2, time = 1)
  @Measurement(iterations = 4, time = 1)
  public void variants(Several several) {
    several.round();
  }
}
