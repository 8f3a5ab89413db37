package dev.gharial.lab.jmh;

import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Milliseconds for a run of a workload at a reduced size, each on a new heap in a warm JVM. */
@State(Scope.Thread)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class WorkloadBenchmark extends Defaults {
  @Param({"binary-trees", "window", "kv", "cache"})
  public String workload;

  @Param({"copying", "nonmoving"})
  public String collector;

  private Workload program;
  private int size;
  private long expected;
  private Heap heap;
  private Mutator mutator;

  /** Takes the checksum from the simplest collector, which every later run must agree with. */
  @Setup
  public void choose() {
    program =
        Workloads.named(workload)
            .orElseThrow(() -> new IllegalArgumentException("unknown workload " + workload));
    // The size of binary-trees is a depth; the others count their data.
    size = program.hasOperations() ? program.defaultSize() / 20 : program.defaultSize() - 5;
    try (Heap reference = Heap.open("-G1", "-A16m", "--warm-up=off");
        Mutator first = reference.attach()) {
      expected = program.run(first, size, 0, () -> {});
    }
  }

  @Setup(Level.Invocation)
  public void open() {
    heap = Heap.open("--" + collector + "-gc", "--warm-up=off");
    mutator = heap.attach();
  }

  @Benchmark
  public long run() {
    long checksum = program.run(mutator, size, 0, () -> {});
    if (checksum != expected) {
      throw new IllegalStateException(
          workload
              + " gave the checksum "
              + Long.toUnsignedString(checksum)
              + ", not "
              + Long.toUnsignedString(expected));
    }
    return checksum;
  }

  @TearDown(Level.Invocation)
  public void close() {
    mutator.close();
    heap.close();
  }
}
