package dev.gharial.runtime.tracing;

import dev.gharial.kernels.layout.CensusVisitor;
import org.jspecify.annotations.Nullable;

/** A heap profile, as the collectors see it. */
public interface Census {
  Census NONE = new Census() {};

  /** Returns whether the collection that now begins should take a census. */
  default boolean beginCollection() {
    return false;
  }

  default void endCollection() {}

  /** Begins a census, of what this collection copies or else of what its cycle marks. */
  default void beginCensus(boolean byCopying) {}

  /** Adds a live object that no visitor will see. */
  default void count(long address) {}

  /** Ends the census, if one is being taken, once its collection has freed the dead. */
  default void endCensus() {}

  /** What must see the next copying collection, if anything. */
  default @Nullable CensusVisitor copyVisitor() {
    return null;
  }

  /** What must see the marking that is about to begin, if anything. */
  default @Nullable CensusVisitor markVisitor() {
    return null;
  }

  /** An object with blocks of its own has been made. A table is one of the runtime's. */
  default void largeBorn(long address, boolean isTable) {}

  /**
   * A copying collection is about to free a chunk of from-space, or a large object's first block.
   */
  default void freed(long start, long bytes) {}

  /** Whether {@link #swept} has anything to do. */
  default boolean recordsDeaths() {
    return false;
  }

  /** The sweep has found a large object dead, or a cell dead or free. */
  default void swept(long address) {}
}
