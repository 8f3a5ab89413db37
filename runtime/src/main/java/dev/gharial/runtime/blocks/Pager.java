package dev.gharial.runtime.blocks;

/** Keeps a reserve of free blocks whose pages are faulted in, so that collections do not wait. */
public final class Pager {
  private final BlockAllocator blocks;
  private final long limitBytes;
  private volatile long reserveBytes;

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
}
