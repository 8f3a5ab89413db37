package dev.gharial.lab.mark;

/** A mark loop, bound to a graph. */
public interface Tracer {
  /** Marks the graph from its roots, and returns how many objects that marked. */
  long mark(int epoch);

  /** The size of the objects that the latest {@link #mark} marked. */
  long markedBytes();

  /** Ends any threads that it has. Call it before the graph is closed. */
  default void release() {}
}
