package dev.gharial.runtime.policy;

import dev.gharial.kernels.layout.Geometry;

/**
 * Decides whether longer byte arrays are born in the non-moving heap, which saves their copy. They
 * hold no pointers, so an old one needs no remembering.
 *
 * <p>It is on after a minor collection that promoted most of what the nurseries held. So even if
 * the byte arrays were just the part that died, a third more is promoted at worst. A nursery that
 * they pass by says nothing about them, so after a while it is off again until the next such
 * collection.
 */
public final class Pretenuring {
  /** A shorter array is copied as fast as it is given a cell. */
  static final int LEAST_BYTES = 256;

  static final int COLLECTIONS_BETWEEN_TRIALS = 32;
  private static final double PROMOTED_SHARE = 0.75;

  private final boolean enabled;

  /** Written in a pause, which orders it before the mutators' reads. */
  private int collectionsLeft;

  public Pretenuring(boolean enabled) {
    this.enabled = enabled;
  }

  public boolean isOn() {
    return collectionsLeft > 0;
  }

  public boolean takes(long bytes) {
    return isOn() && bytes >= LEAST_BYTES && bytes <= Geometry.MAX_SMALL_BYTES;
  }

  /** Learns from a minor collection. One of nurseries that were mostly empty is no sample. */
  public void afterCollection(long promotedBytes, long filledBytes, long nurseryBytes) {
    if (isOn()) {
      collectionsLeft--;
    } else if (enabled
        && 2 * filledBytes > nurseryBytes
        && (double) promotedBytes >= PROMOTED_SHARE * (double) filledBytes) {
      collectionsLeft = COLLECTIONS_BETWEEN_TRIALS;
    }
  }
}
