package dev.gharial.lab.jmh;

import dev.gharial.kernels.evacuate.CopyLoop;
import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.runtime.options.Flags;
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

/**
 * Nanoseconds to evacuate and scavenge an object, from a nursery that all survives.
 *
 * <p>Against C, the figure is per object of the graph, so one that is cut out or left in place
 * counts too. The C copier has one destination at a time, only fresh segments, and no remembered
 * set. Like the C marker, it does not test for weak pointers' keys, stacks, static objects or
 * compact regions, which graphs do not have. Every trial checks the bytes copied, and a last one
 * checks the copy's words, tags, links and sharing.
 */
public class EvacuateBenchmark extends Defaults {
  private static final int TREE_DEPTH = 16;
  public static final int NODES = (2 << TREE_DEPTH) - 1;
  private static final long NODE =
      InfoTables.pointersFirst("Evacuated", ClosureType.CONSTRUCTOR, 0, 2, 0);
  private static final long CAPACITY = 5L << 20;
  private static final int ARRAYS = 4096;
  private static final int ARRAY_LENGTH = 1024;

  /** A nursery of 3 to 4 MiB that is refilled, off the clock, before each collection. */
  @State(Scope.Thread)
  public abstract static class Survivors {
    @Param({"to-space", "segments"})
    public String into;

    @Param(DEFAULT)
    public String loop = DEFAULT;

    SurvivingNursery nursery;
    private LongSupplier collector;

    /** Fills the nursery, and returns the roots. */
    abstract long[] fill();

    @Setup
    public void open() {
      nursery = new SurvivingNursery(into, CAPACITY);
      nursery.save(fill());
      collector = nursery.collector(loopNamed(loop));
    }

    long collect() {
      return nursery.checked(collector.getAsLong());
    }

    @Setup(Level.Invocation)
    public void restore() {
      nursery.restore();
    }

    @TearDown
    public void close() {
      nursery.close();
    }
  }

  /** A binary tree of 24-byte nodes, children first, as {@code binary-trees} builds it. */
  public static class Tree extends Survivors {
    @Override
    long[] fill() {
      return new long[] {tree(TREE_DEPTH)};
    }

    private long tree(int depth) {
      long left = depth == 0 ? Refs.NULL : tree(depth - 1);
      long right = depth == 0 ? Refs.NULL : tree(depth - 1);
      long node = nursery.allocate((long) Header.words(NODE) * Memory.WORD_BYTES);
      Memory.store(node, NODE);
      Memory.store(Refs.field(node, 0), left);
      Memory.store(Refs.field(node, 1), right);
      return node + Refs.tagOfConstructor(0);
    }
  }

  /** Byte arrays of the length that {@code window} makes. */
  public static class Messages extends Survivors {
    @Override
    long[] fill() {
      long[] arrays = new long[ARRAYS];
      for (int i = 0; i < ARRAYS; i++) {
        arrays[i] = nursery.allocate(ByteArrays.sizeBytes(ARRAY_LENGTH));
        ByteArrays.initialize(arrays[i], ARRAY_LENGTH);
        Memory.fill(ByteArrays.payload(arrays[i]), ARRAY_LENGTH, (byte) i);
      }
      return arrays;
    }
  }

  /** Any graph, copied by a loop of the runtime's and by C. */
  public static class Twins extends Turns {
    @Param("tree")
    public String graph;

    @Param("" + NODES)
    public int objects;

    @Param("to-space")
    public String into;

    @Param(DEFAULT)
    public String loop;

    @Override
    void addSides() {
      CLibrary library = compile("evacuate");
      GraphNursery nursery = own(new GraphNursery(load(graph, objects), into));
      add(JAVA, PER_OBJECT, nursery.inJava(loopNamed(loop)));
      nursery.functionsInC().forEach(name -> add(C, PER_OBJECT, nursery.inC(library, name)));
    }
  }

  private static CopyLoop loopNamed(String name) {
    return (name.equals(DEFAULT) ? settings() : settings("--copy-loop=" + name))
        .get(Flags.COPY_LOOP);
  }

  @Benchmark
  @Warmup(iterations = 2, time = 1)
  @Measurement(iterations = 4, time = 1)
  @Fork(PAIRED_FORKS)
  public void againstC(Twins twins, AgainstC metrics) {
    metrics.round(twins);
  }

  @Benchmark
  @OperationsPerInvocation(NODES)
  public long smallObjects(Tree tree) {
    return tree.collect();
  }

  @Benchmark
  @OperationsPerInvocation(ARRAYS)
  public long byteArrays(Messages messages) {
    return messages.collect();
  }
}
