package dev.gharial.runtime.nonmoving;

/** How hard a cycle tries to win memory back. */
public enum Urgency {
  /** The generation has grown. */
  ROUTINE,
  /** The program has asked for everything to be collected, or is idle. */
  THOROUGH,
  /** The heap is out of room. */
  DESPERATE
}
