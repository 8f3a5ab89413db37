package dev.gharial.lab.studies;

import dev.gharial.lab.io.JsonFiles;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** A program that only reads the clock. Any gap between two readings is the machine's doing. */
final class NoiseProbe {
  private static final long WARM_UP_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
  private static final int WARM_UP_CALLS = 10;

  private NoiseProbe() {}

  /** The longest stall in a loop that ran for {@code durationMs}. */
  record Result(long durationMs, double maxStallMs) {}

  /** Takes the duration in milliseconds, and the JSON file to write. */
  static void main(String[] arguments) {
    long durationMs = Long.parseLong(arguments[0]);
    LongSupplier clock = System::nanoTime;
    for (int i = 0; i < WARM_UP_CALLS; i++) {
      longestGap(clock, WARM_UP_NANOS);
    }
    long gap = longestGap(clock, TimeUnit.MILLISECONDS.toNanos(durationMs));
    JsonFiles.write(Path.of(arguments[1]), new Result(durationMs, gap / 1e6));
  }

  static long longestGap(LongSupplier clock, long duration) {
    long start = clock.getAsLong();
    long previous = start;
    long longest = 0;
    while (previous - start < duration) {
      long now = clock.getAsLong();
      longest = Math.max(longest, now - previous);
      previous = now;
    }
    return longest;
  }
}
