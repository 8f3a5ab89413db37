package dev.gharial.runtime.blocks;

import dev.gharial.kernels.memory.Memory;

/**
 * Overwrites freed memory, so that whatever still reads it finds nonsense and not an old object.
 */
public final class Poison {
  /** No valid header is odd, and no valid reference is this big. */
  public static final long WORD = 0xdead_dead_dead_deadL;

  private Poison() {}

  public static void fill(long start, long bytes) {
    Memory.fillWords(start, bytes, WORD);
  }
}
