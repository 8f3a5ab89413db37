package dev.gharial.lab.jmh;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Failures;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.wiring.Storage;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Nanoseconds to write an element of an array through the write barrier.
 *
 * <ul>
 *   <li>{@code young}: the array is in the nursery, so neither barrier applies.
 *   <li>{@code old}: array and values are old, and the snapshot barrier is off.
 *   <li>{@code old-to-young}: as {@code old}, with young values, whose cards are soon all dirty.
 *   <li>{@code old-marking}: as {@code old}, with the snapshot barrier on. The marker is held back,
 *       so every write records what it overwrites, which is the worst case.
 * </ul>
 */
@State(Scope.Thread)
public class BarrierBenchmark extends Defaults implements Failures {
  private static final int LENGTH = 256;
  private static final int WRITES = 1 << 18;

  @Param({"young", "old", "old-to-young", "old-marking"})
  public String holder;

  private final long[] values = new long[LENGTH];
  private Storage storage;
  private Capability capability;
  private boolean marking;
  private long array;
  private long metadataBefore;

  @Setup
  public void open() {
    if (!List.of("young", "old", "old-to-young", "old-marking").contains(holder)) {
      throw new IllegalArgumentException("a holder is young, old, old-to-young or old-marking");
    }
    marking = holder.equals("old-marking");
    storage = new Storage(settings("--collector-thread=off", "--prefault=off"), this, Census.NONE);
    storage.open();
    capability = storage.attachments.attach();
    Allocation allocation = Allocation.of(storage.allocator, capability, null);
    RootStack roots = capability.roots;
    int arrayRoot = roots.push(allocation.array(PointerArrays.ARRAY, LENGTH, Refs.NULL));
    if (holder.equals("old-to-young")) {
      storage.plan.collectAll(capability);
    }
    for (int i = 0; i < LENGTH; i++) {
      roots.push(allocation.zeroed(Allocation.VARIABLE, 2 * Memory.WORD_BYTES));
    }
    if (marking || holder.equals("old")) {
      storage.plan.collectAll(capability);
    }
    // From here on only old objects meet a collection, so nothing moves.
    array = roots.get(arrayRoot);
    Arrays.setAll(values, i -> roots.get(arrayRoot + 1 + i));
    write();
  }

  /** Ends the last cycle, which frees what it recorded, and starts one with nothing marked. */
  @Setup(Level.Invocation)
  public void restartCycle() {
    if (marking) {
      storage.plan.collectAll(capability);
      storage.safepoints.startCycle(capability);
    }
    metadataBefore = storage.blocks.metadataBytes();
  }

  @Benchmark
  @OperationsPerInvocation(WRITES)
  public void write() {
    WriteBarrier barrier = capability.barrier;
    for (int i = 0; i < WRITES; i++) {
      int index = i % LENGTH;
      long value = values[(i + i / LENGTH) % LENGTH];
      barrier.write(array, PointerArrays.slot(array, index), index, value);
    }
  }

  /** Each recorded write takes a word of the update remembered set. */
  @TearDown(Level.Invocation)
  public void checkRecorded() {
    long words = (storage.blocks.metadataBytes() - metadataBefore) / Memory.WORD_BYTES;
    if (marking ? words < WRITES * 0.99 : words != 0) {
      throw new IllegalStateException(holder + ": " + WRITES + " writes recorded " + words);
    }
  }

  /** The memory of the heap, what the barrier has recorded included. */
  long usedBytes() {
    return storage.blocks.usedBytes();
  }

  @TearDown
  public void close() {
    storage.close();
  }

  @Override
  public RuntimeException exhausted(String message) {
    return new IllegalStateException(message);
  }

  @Override
  public RuntimeException corrupted(String message, Throwable cause) {
    return new IllegalStateException(message, cause);
  }
}
