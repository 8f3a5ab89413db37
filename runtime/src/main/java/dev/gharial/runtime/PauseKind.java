package dev.gharial.runtime;

/** Why the mutators were held up. */
public enum PauseKind {
  /** A collection of the younger generations. */
  MINOR,
  /** A copying collection of every generation. */
  MAJOR,
  /** A minor collection that also started a concurrent cycle. */
  SNAPSHOT,
  /** The end of concurrent marking. */
  SYNC,
  /** A mutator waited for background work, or helped with it, after any collection just before. */
  WAIT
}
