package dev.gharial.runtime.machine;

/** Fibonacci hashing, for the machine's open-addressed tables. */
final class Hashing {
  private static final long SPREAD = 0x9e37_79b9_7f4a_7c15L;

  private Hashing() {}

  /** Where the search for a key starts, in a table of any length. */
  static int home(long key, int length) {
    return (int) Math.unsignedMultiplyHigh(key * SPREAD, length);
  }
}
