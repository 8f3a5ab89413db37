package dev.gharial.lab.workloads;

import dev.gharial.runtime.Mutator;

/** A program that works on a heap and ends with a checksum read back out of it. */
public interface Workload {
  String name();

  int defaultSize();

  /** Sizes run from 1 to this. */
  int maxSize();

  /** Whether the work falls into short operations, between which stalls can be measured. */
  boolean hasOperations();

  /**
   * Runs the program, calling {@code afterOperation} as each operation ends. That call may collect,
   * so references must be in roots across it.
   */
  long run(Mutator mutator, int size, long seed, Runnable afterOperation);
}
