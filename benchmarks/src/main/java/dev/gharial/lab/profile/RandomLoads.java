package dev.gharial.lab.profile;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;

/** Loads from random lines, none waiting for another: the rate that the memory system allows. */
final class RandomLoads implements AutoCloseable {
  private static final int LINE_BYTES = 64;
  private static final int LOADS_PER_CALL = 1 << 12;
  private static final int CALLS = 1 << 9;

  private final SegmentPool pool = new SegmentPool();
  private final long start;
  private final long lines;
  private long state = 1;

  /** Takes this much of the memory that heaps use. */
  RandomLoads(long bytes) {
    lines = Math.ceilDiv(bytes, LINE_BYTES);
    start = pool.blocks().allocateMetadata((int) Geometry.blocksFor(lines * LINE_BYTES));
    Memory.fillWords(start, lines * LINE_BYTES, 1);
  }

  double nanosPerLoad() {
    long sum = 0;
    long began = System.nanoTime();
    for (int call = 0; call < CALLS; call++) {
      sum += loadSome();
    }
    long nanos = System.nanoTime() - began;
    if (sum != (long) CALLS * LOADS_PER_CALL) {
      throw new IllegalStateException("a random load strayed from its memory");
    }
    return (double) nanos / sum;
  }

  private long loadSome() {
    long sum = 0;
    long random = state;
    for (int i = 0; i < LOADS_PER_CALL; i++) {
      // Knuth's linear congruential generator, whose high half picks the line.
      random = random * 6364136223846793005L + 1442695040888963407L;
      long line = (random >>> Integer.SIZE) * lines >>> Integer.SIZE;
      sum += Memory.load(start + line * LINE_BYTES & Memory.ADDRESS_MASK);
    }
    state = random;
    return sum;
  }

  @Override
  public void close() {
    pool.close();
  }
}
