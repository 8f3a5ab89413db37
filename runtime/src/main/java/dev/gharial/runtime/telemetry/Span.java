package dev.gharial.runtime.telemetry;

/** The stretches of a non-moving cycle. Marking and synchronising alternate until marking ends. */
public enum Span {
  MARK,
  /** With the mutators stopped. */
  SYNC,
  SWEEP
}
