package dev.gharial.runtime.tracing;

import java.util.function.LongPredicate;

/** A copying collection or a non-moving cycle, as weak references see it. One thread uses it. */
public interface Tracing {
  /** Whether the object is known to survive. One that is not being collected does. */
  boolean isReached(long ref);

  /** Where an object is now, which is where it was unless it has been reached and moved. */
  long locate(long ref);

  /** Makes an object survive, and returns where it is now. What it refers to is traced later. */
  long keep(long ref);

  /** The address that stands for an object's liveness: its own, its block's or its region's. */
  long identity(long ref);

  /** Asks for the {@link #identity} of an unreached object to come out of {@link #pollReached}. */
  void watch(long identity);

  /** Withdraws a watch from an object that may not have been reached. */
  void unwatch(long identity);

  /** Returns an identity that has been reached since it was watched, or 0. There may be others. */
  long pollReached();

  /** In a pause, has every snapshot barrier pass over some static objects until the cycle ends. */
  default void leaveUnmarked(LongPredicate statics) {}
}
