package dev.gharial.lab.kernelpeers;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** The machine's limits, in C, on the memory that heaps use: over a small range and a large one. */
final class LimitsHeat implements Heat {
  private static final long KIB = 1024;
  private static final int LARGE_OVER_SMALL = 64;
  private static final int WORDS_PER_LOAD = 16;
  private static final long LOADED = 3;
  private static final long STORED = 0x0123_4567_89ab_cdefL;

  private final SegmentPool pool = new SegmentPool();
  private final long largeBytes;

  LimitsHeat(long largeBytes) {
    this.largeBytes = Memory.alignUp(largeBytes, LARGE_OVER_SMALL * KIB);
  }

  @Override
  public List<Side> sides(CLibrary library) {
    if (!library.isLoaded()) {
      return List.of();
    }
    long from = pool.blocks().allocateMetadata((int) Geometry.blocksFor(largeBytes));
    long to = pool.blocks().allocateMetadata((int) Geometry.blocksFor(largeBytes));
    Memory.fillWords(from, largeBytes, LOADED);
    List<Side> sides = new ArrayList<>();
    for (long bytes : new long[] {largeBytes / LARGE_OVER_SMALL, largeBytes}) {
      long words = bytes / Memory.WORD_BYTES;
      // Enough to touch more of the range than a cache holds, though every trial takes one path.
      long loads = Math.max(words / WORDS_PER_LOAD, 1);
      long[] job = {Memory.BASE + from, Memory.BASE + to, words, loads, STORED};
      String range = bytes % (KIB * KIB) == 0 ? bytes / KIB / KIB + " MiB" : bytes / KIB + " KiB";
      LongSupplier store = library.bind("store_words", job);
      LongSupplier copy = library.bind("copy_words", job);
      LongSupplier load = library.bind("load_randomly", job);
      sides.add(
          new Side("stores, " + range, Role.LIMIT, "KiB", () -> write(store, to, bytes, STORED)));
      sides.add(
          new Side("memcpy, " + range, Role.LIMIT, "KiB", () -> write(copy, to, bytes, LOADED)));
      sides.add(new Side("random loads, " + range, Role.LIMIT, "load", () -> read(load, loads)));
    }
    return sides;
  }

  private static double write(LongSupplier function, long to, long bytes, long expected) {
    long last = to + bytes - Memory.WORD_BYTES;
    Memory.store(to, 0);
    Memory.store(last, 0);
    long start = System.nanoTime();
    long words = function.getAsLong();
    long nanos = System.nanoTime() - start;
    if (words * Memory.WORD_BYTES != bytes
        || Memory.load(to) != expected
        || Memory.load(last) != expected) {
      throw new IllegalStateException("a C loop did not write its whole range");
    }
    return (double) nanos * KIB / bytes;
  }

  private static double read(LongSupplier function, long loads) {
    long start = System.nanoTime();
    long sum = function.getAsLong();
    long nanos = System.nanoTime() - start;
    if (sum != loads * LOADED) {
      throw new IllegalStateException("a random load strayed from its memory");
    }
    return (double) nanos / loads;
  }

  @Override
  public void close() {
    pool.close();
  }
}
