package dev.gharial.runtime.telemetry;

/** One copying collection. The collector fills the same record each time: do not keep it. */
public final class CollectionRecord {
  /**
   * The oldest generation collected. As in GHC, a collection that starts a non-moving cycle counts
   * as one of the oldest generation.
   */
  public int generation;

  /** {@code MINOR}, {@code COMPACT}, {@code SNAPSHOT} or {@code MAJOR}. */
  public Pause kind = Pause.MINOR;

  public long startNanos;
  public long endNanos;

  /** 0 unless statistics were asked for. */
  public long cpuNanos;

  /** How many threads could copy. */
  public int threads;

  public long copiedBytes;

  /** The dirty objects and cards that were scanned. */
  public long rememberedEntries;

  /** The most that one thread copied. */
  public long mostCopiedBytes;

  /** All that the heap has allocated so far. */
  public long allocatedBytes;

  /** What survived, and all of the generations that were not collected. */
  public long liveBytes;

  /** The memory that the heap holds, with its side tables. */
  public long heapBytes;

  /** The part of that which is in free blocks. */
  public long freeBytes;

  /** The blocks that are in use, without their side tables. */
  public long usedBytes;

  public CollectionRecord() {}

  /**
   * How much of the copying was shared out evenly: all of it, down to none if one thread did it.
   */
  public long balancedBytes() {
    return threads == 1 ? 0 : (copiedBytes - mostCopiedBytes) * threads / (threads - 1);
  }
}
