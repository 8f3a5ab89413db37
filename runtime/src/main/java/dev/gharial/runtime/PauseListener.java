package dev.gharial.runtime;

/**
 * Hears of each pause of a heap.
 *
 * <p>A listener that tries to collect or to close its heap gets {@link IllegalStateException}.
 */
@FunctionalInterface
public interface PauseListener {
  /**
   * Called as a pause ends, on a mutator's thread or, under {@code -I}, on one of the heap's. Calls
   * never overlap. The listener must return quickly, and must not use the heap. What it throws goes
   * to the uncaught-exception handler.
   *
   * @param startNanos the {@link System#nanoTime} of the request to stop
   * @param durationNanos the time from then until the mutator could run again
   */
  void paused(PauseKind kind, long startNanos, long durationNanos);
}
