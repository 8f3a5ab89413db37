package dev.gharial.runtime.plan;

import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.nonmoving.SweepCounts;
import dev.gharial.runtime.policy.StepSizes;
import java.util.Optional;

/** What a plan does beside the mutators. The defaults are those of a plan that does nothing. */
public interface ConcurrentCycles {
  ConcurrentCycles NONE = new ConcurrentCycles() {};

  default Phase phase() {
    return Phase.IDLE;
  }

  /** Does a fraction of a millisecond of work, and returns whether more can be done at once. */
  default boolean step() {
    return false;
  }

  /** Has these sizes take the place of the pause budget's. */
  default void setSizes(StepSizes sizes) {}

  /** Waits, on a thread that is no mutator, for the cycle under way. Returns whether one was. */
  default boolean finish() {
    return false;
  }

  /** Whether another cycle should follow at once, to compact. */
  default boolean wantsAnother() {
    return false;
  }

  /** How many times a mutator should {@link #awaitBriefly} for each chunk. It is usually 0. */
  default double waitsPerChunk() {
    return 0;
  }

  /**
   * Waits a moment for the cycle. The caller stays a running mutator, so no pause lands in that.
   */
  default void awaitBriefly() {}

  default void afterPause() {}

  /** The objects marked in this cycle so far. Valid when a span of the cycle ends. */
  default long markedObjects() {
    return 0;
  }

  /** What each sweep has found, once its cycle ends. */
  default Optional<SweepCounts> sweepCounts() {
    return Optional.empty();
  }
}
