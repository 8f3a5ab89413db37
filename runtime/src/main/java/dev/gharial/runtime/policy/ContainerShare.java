package dev.gharial.runtime.policy;

/**
 * Decides how much of a container's memory one heap plans to use.
 *
 * <p>What is <em>spare</em> is 15/16 of the tightest limit, less all that the control group uses
 * apart from page cache, so the JVM and other processes count. A heap plans to hold what it has and
 * three quarters of what is spare. When nothing is spare, it gives back free blocks to make up the
 * difference.
 */
public final class ContainerShare {
  /**
   * The JVM and other heaps grow too, so a heap leaves them one part in this many of what is spare.
   * It asks again as it grows, so alone it still comes to have it all.
   */
  private static final int PARTS_FOR_OTHERS = 4;

  /** The nurseries, what has been aged, and the room to copy both. */
  private static final int YOUNG_NURSERIES = 4;

  private ContainerShare() {}

  /** The most that a heap should hold. If the spare bytes are negative, it is less than now. */
  public static long budgetBytes(long heldBytes, long spareBytes) {
    return Math.max(heldBytes + spareBytes - Math.max(spareBytes, 0) / PARTS_FOR_OTHERS, 0);
  }

  /** The most that an oldest generation which is never copied should hold within a budget. */
  public static long ceilingBytes(long budgetBytes, long nurseryBytes) {
    return Math.max(budgetBytes - YOUNG_NURSERIES * nurseryBytes, 0);
  }

  /** Likewise for one that is copied, but for some of it. All the rest may survive. */
  public static long copiedCeilingBytes(long budgetBytes, long nurseryBytes, long uncopiedBytes) {
    long room = ceilingBytes(budgetBytes, nurseryBytes);
    return Math.min(room, (room + uncopiedBytes) / 2);
  }
}
