package dev.gharial.runtime.blocks;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps a reserve of free blocks whose pages are faulted in, so that collections do not wait, and
 * gives back other free blocks when told to.
 */
public final class Pager {
  private static final long UNCHANGED = -1;
  private static final long EVERYTHING = Long.MAX_VALUE;

  private final BlockAllocator blocks;
  private final long limitBytes;
  private volatile long reserveBytes;

  /** The latest target that {@link #shrink} has not seen. */
  private final AtomicLong newTarget = new AtomicLong(UNCHANGED);

  private long targetBytes = EVERYTHING;

  /** Makes a pager that never grows the heap past {@code limitBytes} of blocks. */
  public Pager(BlockAllocator blocks, long limitBytes) {
    this.blocks = blocks;
    this.limitBytes = limitBytes;
  }

  public void setReserve(long bytes) {
    reserveBytes = bytes;
  }

  public boolean hasWork() {
    return isShortOf(reserveBytes);
  }

  /** Whether less than this much of the reserve is ready, and more could be. */
  public boolean isShortOf(long bytes) {
    return blocks.freeBytes() < Math.min(bytes, reserveBytes) && blocks.heldBytes() < limitBytes;
  }

  /** Faults in the whole reserve. */
  public void fill() {
    boolean more = true;
    while (more) {
      more = step();
    }
  }

  /** Faults in one megablock if the reserve is short, and returns whether it did. */
  public boolean step() {
    return hasWork() && blocks.growFaulted(limitBytes);
  }

  /**
   * Has {@link #shrink} bring the heap down to this many bytes of blocks. The target lapses once
   * nothing more can go, so it does not undo later growth.
   */
  public void shrinkTo(long bytes) {
    newTarget.set(bytes < blocks.heldBytes() ? bytes : EVERYTHING);
  }

  /** Whether {@link #shrink} has something new to do. */
  public boolean hasShrinkingWork() {
    long target = newTarget.get();
    return (target != UNCHANGED && target != EVERYTHING) || blocks.needsMending();
  }

  /**
   * Gives back a megablock at most, or mends one that was taken back, and returns whether it did.
   * Only one thread calls this.
   */
  public boolean shrink() {
    long target = newTarget.getAndSet(UNCHANGED);
    if (target != UNCHANGED) {
      targetBytes = target;
    }
    if (targetBytes != EVERYTHING && blocks.giveBack(targetBytes, reserveBytes)) {
      return true;
    }
    targetBytes = EVERYTHING;
    return blocks.needsMending() && blocks.mend();
  }
}
