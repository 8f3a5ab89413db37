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
  /** A mutator waited for the concurrent collector, with any collection just before that. */
  WAIT,
  /** A mutator faulted in memory for the next collection, because the pager had fallen behind. */
  PAGING
}
