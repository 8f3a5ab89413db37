package dev.gharial.runtime.nonmoving;

/** Where a cycle of the non-moving collector stands. */
public enum Phase {
  IDLE,
  /** The snapshot is taken; the snapshot cursors of the filled segments are being set. */
  PREPARING,
  MARKING,
  /** Marking ran dry, and running mutators have been asked for their barrier entries. */
  FLUSHING,
  /** Marking ran dry again, and waits for the final synchronisation. */
  SYNCING,
  /** Marking is over, and tables of untraced references are forgetting the dead. */
  CLEARING,
  SWEEPING,
  /** Each minor collection empties some of the evacuation candidates. */
  COMPACTING,
  /** The emptied segments are being freed. */
  RELEASING,
  /** The segments that the next cycle will empty are being chosen. */
  CHOOSING
}
