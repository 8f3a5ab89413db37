package dev.gharial.runtime.options;

/** When the non-moving generation is compacted. */
public enum CompactionPolicy {
  /** When enough of it is free cells that the program is not using again. */
  AUTO,
  OFF,
  /** Every cycle moves all that it can. For testing. */
  ALWAYS
}
