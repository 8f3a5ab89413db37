package dev.gharial.lab.workloads;

import dev.gharial.runtime.Mutator;

/** A program that works on a heap and ends with a checksum read back out of it. */
public abstract class Workload {
  private final String name;
  private final int defaultSize;
  private final int maxSize;

  /** Its sizes run from 1 to {@code maxSize}. */
  protected Workload(String name, int defaultSize, int maxSize) {
    this.name = name;
    this.defaultSize = defaultSize;
    this.maxSize = maxSize;
  }

  public final String name() {
    return name;
  }

  public final int defaultSize() {
    return defaultSize;
  }

  /** Refuses a size that is out of range, in words for the command line. */
  public final void requireSize(int size) {
    if (size < 1 || size > maxSize) {
      throw new IllegalArgumentException(
          "--size " + size + " is out of range; " + name + " takes 1 to " + maxSize);
    }
  }

  /** Whether the work falls into short operations, between which stalls can be measured. */
  public boolean hasOperations() {
    return true;
  }

  /**
   * Runs the program, calling {@code afterOperation} as each operation ends. That call may collect,
   * so references must be in roots across it.
   */
  public abstract long run(Mutator mutator, int size, long seed, Runnable afterOperation);
}
