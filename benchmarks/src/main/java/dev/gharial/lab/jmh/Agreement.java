package dev.gharial.lab.jmh;

import org.jspecify.annotations.Nullable;

/** Holds every trial of every side to the outcome of the first. */
final class Agreement {
  private @Nullable String first;
  private long expected;

  /** Adds a value to a digest, in a way that depends on the order. */
  static long mix(long digest, long value) {
    return Long.rotateLeft((digest + value) * 0x9e37_79b9_7f4a_7c15L, 29);
  }

  void check(String side, long digest) {
    if (first == null) {
      first = side;
      expected = digest;
    } else if (digest != expected) {
      throw new IllegalStateException(side + " and " + first + " left different results");
    }
  }
}
