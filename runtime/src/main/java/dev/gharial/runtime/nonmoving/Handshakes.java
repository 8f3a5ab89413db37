package dev.gharial.runtime.nonmoving;

/** What the non-moving collector asks of the mutators. None of it waits for a mutator. */
public interface Handshakes {
  /** Asks each running mutator to flush its update remembered set at its next safepoint. */
  void requestFlush();

  boolean isFlushed();

  /** Asks for a pause in which {@link NonmovingCollector#tryFinishMarking} is called. */
  void requestSync();

  /** Releases the mutators that wait for the cycle. */
  void cycleFinished();
}
