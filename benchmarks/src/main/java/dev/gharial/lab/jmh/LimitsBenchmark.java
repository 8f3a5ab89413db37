package dev.gharial.lab.jmh;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.runtime.blocks.BlockAllocator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** What one core can ask of the memory that heaps use, in C: stores, copies and random loads. */
public class LimitsBenchmark extends Defaults {
  private static final long KIB = 1024;
  private static final int MAX_MEBIBYTES = 1 << 14;
  private static final int LARGE_OVER_SMALL = 64;
  private static final int WORDS_PER_LOAD = 16;
  private static final long LOADED = 3;
  private static final long STORED = 0x0123_4567_89ab_cdefL;

  /** Each loop over a large range, and over a 64th of it. */
  public static class Ranges extends Turns {
    @Param("256")
    public int mebibytes;

    @Override
    void addSides() {
      if (mebibytes < 1 || mebibytes > MAX_MEBIBYTES) {
        throw new IllegalArgumentException("mebibytes must be from 1 to " + MAX_MEBIBYTES);
      }
      CLibrary library = compile("limits");
      BlockAllocator blocks = own(new BlockAllocator(null));
      long largeBytes = mebibytes * KIB * KIB;
      long from = blocks.allocateMetadata((int) Geometry.blocksFor(largeBytes));
      long to = blocks.allocateMetadata((int) Geometry.blocksFor(largeBytes));
      Memory.fillWords(from, largeBytes, LOADED);
      for (long bytes : new long[] {largeBytes / LARGE_OVER_SMALL, largeBytes}) {
        long words = bytes / Memory.WORD_BYTES;
        // Enough to touch more of the range than a cache holds, though every trial takes one path.
        long loads = words / WORDS_PER_LOAD;
        long[] job = {Memory.BASE + from, Memory.BASE + to, words, loads, STORED};
        String range = bytes % (KIB * KIB) == 0 ? bytes / KIB / KIB + " MiB" : bytes / KIB + " KiB";
        CLibrary.Call store = library.bind("store_words", job);
        CLibrary.Call copy = library.bind("copy_words", job);
        CLibrary.Call load = library.bind("load_randomly", job);
        add("stores over " + range, "ns/KiB", thorough -> write(store, to, bytes, STORED));
        add("memcpy over " + range, "ns/KiB", thorough -> write(copy, to, bytes, LOADED));
        add("random loads over " + range, "ns/load", thorough -> read(load, loads));
      }
    }
  }

  private static double write(CLibrary.Call function, long to, long bytes, long expected) {
    long last = to + bytes - Memory.WORD_BYTES;
    Memory.store(to, 0);
    Memory.store(last, 0);
    long start = System.nanoTime();
    long words = function.run(0);
    long nanos = System.nanoTime() - start;
    if (words * Memory.WORD_BYTES != bytes
        || Memory.load(to) != expected
        || Memory.load(last) != expected) {
      throw new IllegalStateException("a C loop did not write its whole range");
    }
    return (double) nanos * KIB / bytes;
  }

  private static double read(CLibrary.Call function, long loads) {
    long start = System.nanoTime();
    long sum = function.run(0);
    long nanos = System.nanoTime() - start;
    if (sum != loads * LOADED) {
      throw new IllegalStateException("a random load strayed from its memory");
    }
    return (double) nanos / loads;
  }

  /** Its figures come from the profiler {@link Sides}. */
  @Benchmark
  @Warmup(iterations = 1, time = 1)
  @Measurement(iterations = 3, time = 1)
  public void limits(Ranges ranges) {
    ranges.round();
  }
}
