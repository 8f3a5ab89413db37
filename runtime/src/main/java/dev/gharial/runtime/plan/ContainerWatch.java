package dev.gharial.runtime.plan;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.Container;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.ContainerShare;
import dev.gharial.runtime.policy.HeapSizing;

/**
 * Fits the goal of a heap without {@code -M} to its container. A reading falls due only at the end
 * of a pause, so an idle heap takes none, and the pager's thread takes it afterwards.
 */
final class ContainerWatch {
  private static final long PERIOD_NANOS = 20_000_000;
  private static final long UNLIMITED = Long.MAX_VALUE;

  private final BlockAllocator blocks;
  private final HeapSizing sizing;
  private final boolean enabled;
  private final boolean copies;
  private final long nurseryBytes;

  private volatile boolean due;
  private volatile long readAt;
  private volatile long uncopiedBytes;
  private volatile long budgetBytes = UNLIMITED;

  ContainerWatch(Settings settings, BlockAllocator blocks, HeapSizing sizing, long nurseryBytes) {
    this.blocks = blocks;
    this.sizing = sizing;
    this.nurseryBytes = nurseryBytes;
    enabled = !settings.has(Flags.MAX_HEAP) && Container.own().isLimited();
    copies = !settings.nonmoving();
    if (enabled) {
      read();
    }
  }

  void afterPause() {
    if (enabled && System.nanoTime() - readAt >= PERIOD_NANOS) {
      due = true;
    }
  }

  /** Hears how much of the live data a major collection did not have to copy. */
  void afterMajor(long bytes) {
    uncopiedBytes = bytes;
  }

  boolean isDue() {
    return due;
  }

  void read() {
    readAt = System.nanoTime();
    due = false;
    long held = blocks.heldBytes();
    long spare = Container.own().spareBytes();
    if (spare == UNLIMITED) {
      budgetBytes = UNLIMITED;
      sizing.setCeiling(UNLIMITED);
      return;
    }
    long budget = ContainerShare.budgetBytes(held, blocks.blockBytesWithin(spare));
    budgetBytes = budget;
    sizing.setCeiling(
        copies
            ? ContainerShare.copiedCeilingBytes(budget, nurseryBytes, uncopiedBytes)
            : ContainerShare.ceilingBytes(budget, nurseryBytes));
  }

  /** The most bytes of blocks that the heap should hold. */
  long budgetBytes() {
    return budgetBytes;
  }
}
