package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import java.util.List;

/** Allocates small pinned arrays and keeps a few, evenly spread, under each collector in turn. */
final class PinnedSurvivors {
  private static final int KEEP_ONE_IN = 64;
  private static final int ARRAY_BYTES = 32;

  private PinnedSurvivors() {}

  static List<Sample> measure(List<String> flags, int arrays, int rounds) {
    return Sample.inRounds(
        rounds, List.of("copying", "nonmoving"), collector -> sample(flags, collector, arrays));
  }

  private static Sample sample(List<String> flags, String collector, int arrays) {
    try (Subject subject = Subject.open(flags, "--" + collector + "-gc")) {
      Mutator mutator = subject.mutator();
      long[] addresses = new long[Math.ceilDiv(arrays, KEEP_ONE_IN)];
      int kept = mutator.push(mutator.newArray(addresses.length, NULL));
      for (int i = 0; i < arrays; i++) {
        long bytes = mutator.foreignMemory().newPinnedBytes(ARRAY_BYTES, Long.BYTES);
        mutator.setLong(bytes, 0, i);
        if (i % KEEP_ONE_IN == 0) {
          mutator.setElement(mutator.getRoot(kept), i / KEEP_ONE_IN, bytes);
          addresses[i / KEEP_ONE_IN] = mutator.foreignMemory().segmentOf(bytes).address();
        }
      }
      mutator.collect();
      for (int i = 0; i < addresses.length; i++) {
        long bytes = mutator.getElement(mutator.getRoot(kept), i);
        Subject.require(
            mutator.getLong(bytes, 0) == (long) i * KEEP_ONE_IN
                && mutator.foreignMemory().segmentOf(bytes).address() == addresses[i],
            "a pinned array moved or lost its contents");
      }
      double peak = (double) subject.heap().statistics().peakHeapBytes() / (1 << 20);
      return new Sample(collector, arrays, peak);
    }
  }
}
