package dev.gharial.lab.workloads;

import dev.gharial.runtime.Mutator;

/**
 * A workload of your own, which {@code gharial run} and {@code gharial sweep} take by the name of
 * its class. The class is public and has a public constructor without parameters. Each mutator
 * thread gets an instance of its own.
 *
 * <p>This interface is public API: a class that is compiled against it keeps working.
 */
public interface UserWorkload {
  /**
   * Does the work.
   *
   * @param mutator attached to the heap under test; the caller closes it
   * @param size at least 1
   * @param afterOperation to be called as each short operation ends, if stalls are to be measured.
   *     It may collect, so references must be in roots across it
   * @return a checksum that is read back from the heap, and depends only on the size and the seed
   */
  long run(Mutator mutator, int size, long seed, Runnable afterOperation);

  /** The size when {@code --size} is not given. */
  default int defaultSize() {
    return 1;
  }
}
