package dev.gharial.runtime.profile;

import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;

/** What one thread tells the profiler: the cost centre it is in, and what it makes and uses. */
public final class Recorder {
  /** The cost centre that a thread starts in. */
  public static final int MAIN = Breakdown.MAIN;

  private final Breakdown breakdown;
  private final boolean followsLives;
  private int centre = MAIN;

  Recorder(Breakdown breakdown) {
    this.breakdown = breakdown;
    followsLives = breakdown.followsLives();
  }

  /** Whether the profile needs to hear of objects at all. */
  public boolean followsObjects() {
    return breakdown.followsObjects();
  }

  /** The number of a cost centre. */
  public int centre(String name) {
    return breakdown.centre(name);
  }

  public void enter(int newCentre) {
    centre = newCentre;
  }

  /** Notes the current cost centre against a word of a thread or of its stack. */
  public void saveAt(long address) {
    breakdown.setCentreAt(address, centre);
  }

  /** Enters the cost centre that was saved against a word, or that an object is charged to. */
  public void restoreFrom(long address) {
    centre = breakdown.centreAt(address);
  }

  /** Carries along the cost centres that were saved against frames that have been copied. */
  public void framesMoved(long from, long to, long bytes) {
    for (long offset = 0; offset < bytes; offset += Memory.WORD_BYTES) {
      breakdown.setCentreAt(to + offset, breakdown.centreAt(from + offset));
    }
  }

  /** Charges a new object to the current cost centre. */
  public void born(long ref) {
    breakdown.born(Refs.address(ref), centre);
  }

  /** Notes that an object has been read, written, entered or applied. */
  public void used(long ref) {
    long address = Refs.address(ref);
    if (followsLives && address != Refs.NULL && (Memory.load(address) & Header.FIXED) == 0) {
      breakdown.used(address);
    }
  }
}
