package dev.gharial.lab.stress;

import java.util.Locale;

/** How a random program runs. */
public enum Mode {
  /** Mutators and collector take turns that the seed decides, so a failure replays exactly. */
  DETERMINISTIC,

  /** Every thread runs freely. */
  THREADED,

  /** Self-checking threads of the lazy machine, for the objects that only it makes. */
  LAZY,

  /** Free threads fill a small {@code -M} with every kind of object, until it is exhausted. */
  TIGHT;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
