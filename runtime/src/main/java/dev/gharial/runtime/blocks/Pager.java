package dev.gharial.runtime.blocks;

import dev.gharial.kernels.layout.Geometry;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps a reserve of free blocks whose pages are faulted in, so that collections do not wait, and
 * gives back other free blocks when told to.
 */
public final class Pager {
  private static final long UNCHANGED = -1;
  private static final long EVERYTHING = Long.MAX_VALUE;

  /** Huge pages are split only for a surplus of more than one part in this many of the heap. */
  private static final int SURPLUS_WORTH_SPLITTING = 32;

  private final BlockPool blocks;
  private final Megablocks megablocks;
  private final MegablockPages pages;
  private final ReturnedSegments returned;
  private volatile long reserveBytes;

  /** The latest target that {@link #shrink} has not seen. */
  private final AtomicLong newTarget = new AtomicLong(UNCHANGED);

  private long targetBytes = EVERYTHING;

  /** Makes a pager that never grows the heap past its limit. */
  public Pager(BlockPool blocks) {
    this.blocks = blocks;
    megablocks = blocks.megablocks;
    pages = megablocks.pages;
    returned = megablocks.returned;
  }

  public void setReserve(long bytes) {
    reserveBytes = bytes;
  }

  public boolean hasWork() {
    return isShortOf(reserveBytes);
  }

  /** Whether less than this much of the reserve is ready, and more could be. */
  public boolean isShortOf(long bytes) {
    return blocks.freeBytes() < Math.min(bytes, reserveBytes) && megablocks.canAdd(1);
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
    return hasWork() && (takeBackFaulted() || addFaulted());
  }

  private boolean takeBackFaulted() {
    long megablock;
    long mask;
    synchronized (blocks) {
      megablock = returned.firstIdle();
      if (megablock == 0) {
        return false;
      }
      mask = returned.mask(megablock);
      returned.setBusy(megablock, true);
    }
    try {
      pages.touch(megablock, mask);
      synchronized (blocks) {
        // The heap may have grown to its limit while the pages were being touched.
        if (megablocks.canAdd(1)) {
          while (returned.mask(megablock) != 0) {
            long start = returned.next(megablock);
            blocks.takeBack(start, returned.bytesFrom(start));
          }
          return true;
        }
      }
      pages.giveBack(megablock, 0, mask);
      return true;
    } finally {
      endPaging(megablock);
    }
  }

  private boolean addFaulted() {
    long start = AddressSpace.acquire(1);
    if (start == 0) {
      return false;
    }
    pages.touch(start, MegablockPages.ALL);
    synchronized (blocks) {
      if (megablocks.canAdd(1)) {
        blocks.adopt(start, 1);
        return true;
      }
    }
    pages.release(start, Geometry.MEGABLOCK_BYTES, false);
    return false;
  }

  private void endPaging(long megablock) {
    synchronized (blocks) {
      returned.setBusy(megablock, false);
      blocks.notifyAll();
    }
  }

  /**
   * Has {@link #shrink} bring the heap down to this many bytes of blocks. The target lapses once
   * nothing more can go, so it does not undo later growth.
   */
  public void shrinkTo(long bytes) {
    newTarget.set(bytes < blocks.heldBytes() ? bytes : EVERYTHING);
  }

  /** As {@link #shrinkTo}, but a lower target stands. Only the thread that shrinks calls this. */
  public void shrinkAtLeastTo(long bytes) {
    takeNewTarget();
    if (bytes < blocks.heldBytes()) {
      targetBytes = Math.min(targetBytes, bytes);
    }
  }

  private void takeNewTarget() {
    long target = newTarget.getAndSet(UNCHANGED);
    if (target != UNCHANGED) {
      targetBytes = target;
    }
  }

  /** Whether {@link #shrink} has something new to do. */
  public boolean hasShrinkingWork() {
    long target = newTarget.get();
    return (target != UNCHANGED && target != EVERYTHING) || returned.needsMending();
  }

  /**
   * Gives back a megablock at most, or mends one that was taken back, and returns whether it did.
   * Only one thread calls this.
   */
  public boolean shrink() {
    takeNewTarget();
    if (targetBytes != EVERYTHING && giveBack()) {
      return true;
    }
    targetBytes = EVERYTHING;
    return returned.needsMending() && mend();
  }

  /** Gives back a run of free segments, if that leaves the target held and the reserve free. */
  private boolean giveBack() {
    long megablock;
    long before;
    long after;
    synchronized (blocks) {
      long held = blocks.heldBytes();
      long surplus = Math.min(held - targetBytes, blocks.freeBytes() - reserveBytes);
      long start =
          surplus < Geometry.MEGABLOCK_BYTES
              ? 0
              : blocks.markSomeReturned(surplus >= held / SURPLUS_WORTH_SPLITTING);
      if (start == 0) {
        return false;
      }
      megablock = MegablockPages.megablockOf(start);
      before = blocks.maskBefore;
      after = returned.mask(megablock);
      returned.setBusy(megablock, true);
    }
    try {
      pages.giveBack(megablock, before, after);
    } finally {
      endPaging(megablock);
    }
    return true;
  }

  /** Lets a megablock that was taken back have huge pages. Returns whether there was one. */
  private boolean mend() {
    long megablock;
    synchronized (blocks) {
      megablock = returned.pollUnmended();
      if (megablock == 0) {
        return false;
      }
      returned.setBusy(megablock, true);
    }
    try {
      pages.mend(megablock);
    } finally {
      endPaging(megablock);
    }
    return true;
  }
}
