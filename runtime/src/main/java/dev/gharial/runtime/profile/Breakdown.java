package dev.gharial.runtime.profile;

/**
 * One way to sort the heap into bands. One census is taken at a time, and one thread at a time
 * counts for it; the other calls may come from any thread.
 */
sealed interface Breakdown permits ClosureTypes, Charges, Biographies {
  /** The cost centre of whatever is allocated outside any other. */
  int MAIN = 0;

  /** The cost centre of the runtime's own tables. */
  int SYSTEM = 1;

  /** Whether it must hear of every allocation and every move. */
  default boolean followsObjects() {
    return true;
  }

  /** Whether it must hear of every use and every death. */
  default boolean followsLives() {
    return false;
  }

  /** The number of a cost centre. */
  default int centre(String name) {
    return MAIN;
  }

  /** Notes a cost centre against a word of the heap. */
  default void setCentreAt(long address, int centre) {}

  default int centreAt(long address) {
    return MAIN;
  }

  /** An object is about to be written here. */
  default void born(long address, int centre) {}

  default void used(long address) {}

  default void moved(long from, long to, long header) {}

  /**
   * Whatever objects start in a range are dead.
   *
   * @param byCensus whether they were found dead by the collection that takes the latest census
   */
  default void died(long start, long bytes, boolean byCensus) {}

  /** The mutators are stopped. */
  default void beginCensus() {}

  void count(long address, long header, long bytes);

  void endCensus(CensusTime time, SampleSink sink);

  /** Writes whatever had to wait for the end, and gives back its memory. */
  default void close(SampleSink sink) {}
}
