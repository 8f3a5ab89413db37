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
  /**
   * A mutator waited for the concurrent collector: for a moment if it had outrun it, or for a whole
   * cycle.
   */
  WAIT,
  /** A mutator faulted in memory for the next collection, or waited a moment for the pager to. */
  PAGING,
  /** A minor collection that also emptied some sparse segments of the non-moving generation. */
  COMPACT
}
