package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.eventlog.CapabilityEvents;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.SparkFate;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.tracing.Tracing;
import dev.gharial.runtime.tracing.WeakProcessor;
import dev.gharial.runtime.weak.WeakTable;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Thunks that may be worth evaluating in parallel: a bounded pool for each worker, which idle
 * workers steal the oldest from.
 *
 * <p>A spark keeps nothing alive. A copying collection drops those that it finds dead or evaluated,
 * and takes those in older generations to be alive. The final synchronisation drops dead old ones,
 * and takes young ones to be alive.
 */
final class Sparks implements WeakProcessor {
  private static final int CAPACITY = 4096;

  private final Tracers tracers;
  private final WeakTable weaks;
  private final Pool[] pools;

  /** A ring in native memory. The counts change under its lock, or in a pause. */
  private static final class Pool extends Padded {
    final long ring;
    final Counters counters;
    final CapabilityEvents events;
    volatile int size;
    int first;

    Pool(BlockAllocator blocks, Counters counters, CapabilityEvents events) {
      this.counters = counters;
      this.events = events;
      ring = blocks.allocateMetadata((int) Geometry.blocksFor(CAPACITY * WORD_BYTES));
    }

    void report(SparkFate fate) {
      counters.addSpark(fate);
      events.spark(fate);
    }

    long slot(int index) {
      return ring + (long) ((first + index) % CAPACITY) * WORD_BYTES;
    }

    synchronized boolean add(long thunk) {
      int count = size;
      if (count < CAPACITY) {
        Memory.store(slot(count), thunk);
        size = count + 1;
      }
      return count < CAPACITY;
    }

    synchronized long poll() {
      int count = size;
      if (count == 0) {
        return Refs.NULL;
      }
      long thunk = Memory.load(slot(0));
      first = (first + 1) % CAPACITY;
      size = count - 1;
      return thunk;
    }

    synchronized void prune(Tracing tracing) {
      int kept = 0;
      for (int i = 0; i < size; i++) {
        long spark = Memory.load(slot(i));
        if (!isWorthwhile(tracing.locate(spark))) {
          report(SparkFate.FIZZLED);
        } else if (!tracing.isReached(spark)) {
          report(SparkFate.COLLECTED);
        } else {
          Memory.store(slot(kept++), tracing.locate(spark));
        }
      }
      size = kept;
    }
  }

  Sparks(Machine.Parts parts, int workers) {
    tracers = parts.plan().tracers();
    weaks = parts.weaks();
    pools = new Pool[workers];
    Arrays.setAll(
        pools,
        worker -> new Pool(parts.blocks(), parts.counters(), parts.log().capability(worker)));
  }

  private static boolean isWorthwhile(long ref) {
    return Values.typeOf(ref).isUpdatable() && Memory.load(Thunks.indirecteeSlot(ref)) == Refs.NULL;
  }

  /**
   * Adds a spark, unless it is evaluated or the pool is full. Returns whether it was worthwhile.
   */
  boolean add(int worker, long ref) {
    boolean worthwhile = isWorthwhile(ref);
    pools[worker].report(
        !worthwhile
            ? SparkFate.DUD
            : pools[worker].add(ref) ? SparkFate.CREATED : SparkFate.OVERFLOWED);
    return worthwhile;
  }

  /** Returns a spark from this worker's pool or another's, or null. */
  long take(int worker, WriteBarrier barrier) {
    for (int i = 0; i < pools.length; i++) {
      Pool pool = pools[(worker + i) % pools.length];
      for (long spark = pool.poll(); spark != Refs.NULL; spark = pool.poll()) {
        if (isCondemned(spark)) {
          pool.report(SparkFate.COLLECTED);
          continue;
        }
        if (isWorthwhile(spark)) {
          pool.counters.addSpark(SparkFate.CONVERTED);
          pools[worker].events.sparkTaken(pool.events);
          return barrier.afterUntracedRead(spark);
        }
        pool.report(SparkFate.FIZZLED);
      }
    }
    return Refs.NULL;
  }

  /** Such a spark may lead to a key whose finalizer is about to run. See {@code LateWakingTest}. */
  private boolean isCondemned(long spark) {
    return weaks.isAfterVerdict() && !tracers.marking().isReached(Refs.address(spark));
  }

  int count() {
    int count = 0;
    for (Pool pool : pools) {
      count += pool.size;
    }
    return count;
  }

  @Override
  public void afterCopying(int oldest) {
    prune(tracers.copying());
  }

  @Override
  public void afterMarking() {
    prune(tracers.marking());
  }

  private void prune(Tracing tracing) {
    for (Pool pool : pools) {
      pool.prune(tracing);
    }
  }

  @Override
  public void forEachUntraced(LongConsumer action) {
    for (Pool pool : pools) {
      for (int i = 0; i < pool.size; i++) {
        action.accept(Memory.load(pool.slot(i)));
      }
    }
  }
}
