package dev.gharial.runtime.nonmoving;

/** What the non-moving collector asks of the mutators. None of it waits for one to answer. */
public interface Handshakes {
  /** Asks each running mutator to flush its update remembered set at its next safepoint. */
  void requestFlush();

  boolean isFlushed();

  /** Asks for a pause in which {@link NonmovingCollector#tryFinishMarking} is called. */
  void requestSync();

  /**
   * Asks for a collection that takes a step of compaction, once the mutators have had their turn.
   *
   * @return whether it has only waited, and should be asked again
   */
  boolean requestCompaction();

  /** How much compaction may take for its copies and its notes. */
  long roomBytes();

  /** Releases the mutators that wait for the cycle. */
  void cycleFinished();
}
