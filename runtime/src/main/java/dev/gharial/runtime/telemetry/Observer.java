package dev.gharial.runtime.telemetry;

/**
 * Hears what a heap's collectors do. Times are {@link System#nanoTime}. A callback must be quick,
 * allocate nothing on the Java heap and leave the heap alone; different ones may overlap.
 */
public interface Observer {
  default void collectionBegan() {}

  default void spanBegan() {}

  /** The calling mutator is about to be held up. {@link #paused} follows if it began the pause. */
  default void pauseBegan() {}

  /** A copying collection has ended, and the mutators are still stopped. */
  default void collected(CollectionRecord collection) {}

  /**
   * A stretch of a non-moving cycle has ended.
   *
   * @param workNanos the time spent working within it
   * @param cpuNanos the processor time of that work, or 0 unless statistics were asked for
   */
  default void spanEnded(
      Span span, long startNanos, long endNanos, long workNanos, long cpuNanos) {}

  /** The oldest generation has been collected, by copying or by a non-moving cycle. */
  default void majorEnded(Residency residency) {}

  /**
   * The pager has finished giving memory back to the system.
   *
   * @param heldBytes the blocks that the heap still holds, used or free
   * @param totalReturnedBytes all that it has given back since it opened
   */
  default void memoryReturned(long heldBytes, long totalReturnedBytes) {}

  /** A mutator can run again. Calls never overlap. */
  default void paused(Pause kind, long startNanos, long durationNanos) {}
}
