package dev.gharial.runtime.policy;

import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;

/**
 * Decides how many bytes of blocks a heap keeps after a major collection. The <em>floor</em> is the
 * blocks in use and the pager's reserve. Not thread-safe.
 *
 * <p>The floor is never less than the size of {@code -H}. The <em>expected need</em> adds the
 * growth that is allowed before the next major collection, and any room to copy the live data. What
 * is kept depends on why the heap was collected:
 *
 * <ul>
 *   <li>After growth, it keeps the expected need, or 9/8 of the most that it has used since the
 *       last major collection if that is more. Anything beyond that halves every {@code -Fd} major
 *       collections, so a steady workload keeps its pages.
 *   <li>After a request, it keeps the floor. If the request comes within a second of the last, it
 *       also keeps what it has had to use again since then, so that a loop around {@code collect()}
 *       does not fault the same pages in each time.
 *   <li>When idle, it keeps the expected need at most, and what lies above the floor halves every
 *       {@code -Fd} idle periods.
 * </ul>
 */
public final class Retention {
  /** Demand may vary by one part in this many from cycle to cycle without memory going back. */
  private static final int HEADROOM = 8;

  private final double decay;
  private final long reserveBytes;
  private final long leastBytes;

  private long keptBytes;
  private long expectedBytes;
  private long demandSinceRequest;
  private long usedAtRequest;
  private long surplusAtRequest;

  /**
   * Makes a policy.
   *
   * @param halfLife how many major collections, or idle periods, halve the surplus
   * @param leastBytes what is kept whatever the heap needs
   */
  public Retention(double halfLife, long reserveBytes, long leastBytes) {
    decay = Math.pow(2, -1 / halfLife);
    this.reserveBytes = reserveBytes;
    this.leastBytes = leastBytes;
  }

  public long floor(long usedBytes) {
    return Math.max(usedBytes + reserveBytes, leastBytes);
  }

  /**
   * What to keep after any major collection.
   *
   * @param demand the most that was needed since the one before
   * @param expected the most that the live data suggests will be needed until the next
   */
  public long afterMajor(long demand, long expected, long heldBytes) {
    demandSinceRequest = Math.max(demandSinceRequest, demand);
    expectedBytes = floor(expected);
    long needed = Math.max(expectedBytes, floor(withHeadroom(demand)));
    keptBytes = decayed(Math.min(keptBytes, withHeadroom(heldBytes)), needed);
    return keptBytes;
  }

  /**
   * What to keep if the program asked for that collection: the floor. But if it keeps asking, and
   * needed again what was free the last time, that much stays.
   */
  public long afterRequest(long usedBytes, long heldBytes, boolean repeated) {
    long floor = floor(usedBytes);
    long reused = Math.clamp(demandSinceRequest - usedAtRequest, 0, surplusAtRequest);
    demandSinceRequest = 0;
    usedAtRequest = usedBytes;
    surplusAtRequest = Math.max(heldBytes - floor, 0);
    keptBytes = floor + (repeated ? withHeadroom(reused) : 0);
    return keptBytes;
  }

  /** What to keep after one more period of idleness, in which past demand counts for nothing. */
  public long whileIdle(long usedBytes, long heldBytes) {
    long floor = floor(usedBytes);
    keptBytes = decayed(Math.min(Math.min(keptBytes, expectedBytes), heldBytes), floor);
    if (keptBytes < floor + MEGABLOCK_BYTES) {
      keptBytes = floor;
    }
    return keptBytes;
  }

  private long decayed(long bytes, long towards) {
    return towards + (long) (Math.max(bytes - towards, 0) * decay);
  }

  private static long withHeadroom(long bytes) {
    return bytes + bytes / HEADROOM;
  }
}
