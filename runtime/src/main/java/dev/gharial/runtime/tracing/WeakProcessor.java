package dev.gharial.runtime.tracing;

import java.util.function.LongConsumer;

/**
 * A table whose references are not ordinary roots. WeakProcessors are called in the order added.
 */
public interface WeakProcessor {
  /** A copying collection of every level up to {@code oldest} begins. */
  default void beforeCopying(int oldest) {}

  /**
   * The collection has traced all that it knows of. Does one small piece of work.
   *
   * @return whether there was any; if so the collector traces on, and calls again
   */
  default boolean stepCopying() {
    return false;
  }

  /** The collection has traced everything, and from-space can still be read. */
  default void afterCopying(int oldest) {}

  /** A non-moving cycle begins, in a pause. {@code queue} takes references that it must keep. */
  default void snapshot(LongConsumer queue) {}

  /** As {@link #stepCopying}, for marking. Mutators and minor collections may be running. */
  default boolean stepMarking() {
    return false;
  }

  /**
   * Marking is complete, and the mutators are stopped: what is unreached now is unreachable.
   *
   * @return whether the weak processor has more to mark, so that the cycle must come here again
   */
  default boolean resumesMarking() {
    return false;
  }

  /** The last synchronisation of the cycle. */
  default void afterMarking() {}

  /**
   * Forgets a few of the objects that are about to be swept, beside the mutators.
   *
   * @return whether there may be more
   */
  default boolean stepClearing() {
    return false;
  }

  /** For the heap checker: shows each untraced reference that may still be handed out. */
  default void forEachUntraced(LongConsumer action) {}
}
