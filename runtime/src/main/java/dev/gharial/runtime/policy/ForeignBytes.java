package dev.gharial.runtime.policy;

/**
 * The memory outside the heap that finalizers will free. It brings on a major collection by the
 * same rule as the oldest generation's own growth. All methods are thread-safe.
 */
public final class ForeignBytes {
  private final HeapSizing sizing;
  private final long leastHeadroomBytes;
  private final long mostHeadroomBytes;

  private long heldBytes;

  /** The least that has been held since the latest major collection began. */
  private long lastingBytes;

  private long heapLiveBytes;

  /** Makes a count that lets at least, and at most, this much join between major collections. */
  public ForeignBytes(HeapSizing sizing, long leastHeadroomBytes, long mostHeadroomBytes) {
    this.sizing = sizing;
    this.leastHeadroomBytes = leastHeadroomBytes;
    this.mostHeadroomBytes = mostHeadroomBytes;
  }

  /** Hears of memory that has been declared, or if negative, freed. */
  public synchronized void add(long bytes) {
    heldBytes += bytes;
    lastingBytes = Math.min(lastingBytes, heldBytes);
  }

  /** Hears that a major collection begins, and what the one before found alive in the heap. */
  public synchronized void beforeMajor(long liveBytes) {
    lastingBytes = heldBytes;
    heapLiveBytes = liveBytes;
  }

  /** Whether more than the headroom has joined since then. */
  public synchronized boolean isOverHeadroom() {
    long headroom =
        Math.max(sizing.headroomBytes(heapLiveBytes + lastingBytes), leastHeadroomBytes);
    return heldBytes - lastingBytes > Math.min(headroom, mostHeadroomBytes);
  }
}
