package dev.gharial.runtime.tracing;

import java.util.function.LongConsumer;

/** How a table's untraced references follow old objects that compaction is about to move. */
public interface Relocations {
  /** For a heap that does not compact. */
  Relocations NONE = new Relocations() {};

  /** The tables that have such references. */
  enum Table {
    WEAK_POINTERS,
    STABLE_NAMES
  }

  /**
   * Says where a table's {@link #defer}red entries go, before the collection that they waited for.
   */
  default void onTurn(Table table, LongConsumer action) {}

  /** The first to leave of a segment, which may be 0, and that of an object; 0 if neither will. */
  default long earlier(long segment, long ref) {
    return 0;
  }

  /** Keeps a table's entry until the turn of a segment that {@link #earlier} has given. */
  default void defer(Table table, long entry, long segment) {}

  /** Shows a table's deferred entries. The mutators are stopped and the collector is held. */
  default void forEachDeferred(Table table, LongConsumer action) {}

  /** Hears of slots that the collector has written with no barrier. */
  default void note(long holder, long first, long end) {}
}
