package dev.gharial.runtime;

/** Hears of each pause of a heap. */
@FunctionalInterface
public interface PauseListener {
  /**
   * Called on a mutator's thread as a pause ends. Calls never overlap. The listener must return
   * quickly, and must not use the heap.
   *
   * @param startNanos the {@link System#nanoTime} of the request to stop
   * @param durationNanos the time from then until the mutator could run again
   */
  void paused(PauseKind kind, long startNanos, long durationNanos);
}
