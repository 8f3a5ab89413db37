package dev.gharial.runtime.telemetry;

/** Why a mutator was held up. When one pause has several causes, it gets the last of them here. */
public enum Pause {
  MINOR,
  COMPACT,
  SYNC,
  SNAPSHOT,
  MAJOR,
  WAIT,
  PAGING;

  public Pause and(Pause other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
