package dev.gharial.runtime.plan;

import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Pages;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.Pager;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.HeapSizing;
import dev.gharial.runtime.policy.Retention;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Residency;
import dev.gharial.runtime.threads.Daemon;

/**
 * A heap's pager and the thread that it runs on, and when that thread gives memory back.
 *
 * <p>Empty megablocks go back first. While the surplus is over 1/32 of the heap, runs of free
 * segments then go from megablocks that are still in use. Such a megablock loses its huge page
 * until it is whole again. The pages leave the resident set at once, but Linux may put off reusing
 * them, and may refill the descriptors of empty megablocks.
 */
final class Paging implements Observer, AutoCloseable {
  /** A requested collection that begins this soon after the last one counts as repeated. */
  private static final long REPEAT_NANOS = 1_000_000_000;

  private static final long NOT_DUE = Long.MAX_VALUE;

  final Pager pager;

  private final BlockAllocator blocks;
  private final Daemon thread;
  private final long reserveBytes;
  private final boolean givesBack;
  private final HeapSizing sizing;
  private final ContainerWatch container;
  private final Observer observer;
  private volatile long collectionBeganAt;
  private volatile boolean collecting;

  /** The bytes given back that the observer has heard of. Only the pager's thread uses it. */
  private long reportedBytes;

  // Guarded by this object's lock, under which only the allocator's is taken.
  private final Retention retention;
  private long requestEndedAt = System.nanoTime() - REPEAT_NANOS;

  /** Whether memory is being kept for the next of a series of requested collections. */
  private boolean awaitsRepeat;

  Paging(
      Settings settings,
      BlockAllocator blocks,
      Room room,
      HeapSizing sizing,
      Health health,
      Observer observer) {
    this.observer = observer;
    this.blocks = blocks;
    this.sizing = sizing;
    pager = new Pager(blocks);
    container = new ContainerWatch(settings, blocks, sizing, room.nurseries.totalBytes());
    thread = new Daemon("pager", this::step, health::fail);
    // Enough for a collection in which the nurseries and what was aged all survive.
    reserveBytes = settings.get(Flags.PREFAULT) ? 2 * room.nurseries.totalBytes() : 0;
    double halfLife = settings.get(Flags.RETURN_DECAY);
    givesBack = halfLife > 0 && Pages.canGiveBack();
    long suggested = settings.get(Flags.SUGGESTED_HEAP);
    long leastBytes = suggested == Flags.AUTOMATIC_SIZE ? 0 : blocks.blockBytesWithin(suggested);
    retention = new Retention(halfLife, reserveBytes, leastBytes);
  }

  /** Faults in the reserve, and the nurseries that are about to be allocated. */
  void fill() {
    pager.setReserve(reserveBytes + reserveBytes / 2);
    pager.fill();
    pager.setReserve(reserveBytes);
  }

  void open(boolean givingWay) {
    thread.start(givingWay);
  }

  private boolean step() {
    if (container.isDue() && !collecting) {
      container.read();
      if (givesBack) {
        pager.shrinkAtLeastTo(container.budgetBytes());
      }
    }
    if (pager.step() || pager.shrink()) {
      return true;
    }
    long returned = blocks.givenBackBytes();
    if (returned > reportedBytes) {
      reportedBytes = returned;
      observer.memoryReturned(blocks.heldBytes(), returned);
    }
    long nanos = awaitRepeat();
    if (nanos == NOT_DUE) {
      return false;
    }
    thread.rest(nanos);
    return true;
  }

  /**
   * Returns how long a repeat may still take, and gives up what was kept for it once it is late.
   */
  private synchronized long awaitRepeat() {
    if (!awaitsRepeat) {
      return NOT_DUE;
    }
    long nanos = requestEndedAt + REPEAT_NANOS - System.nanoTime();
    if (nanos > 0) {
      return nanos;
    }
    // The collection under way may be the repeat, and about to use that memory.
    if (collecting) {
      return REPEAT_NANOS;
    }
    awaitsRepeat = false;
    pager.shrinkTo(retention.floor(blocks.usedBytes()));
    return 0;
  }

  void afterPause() {
    collecting = false;
    container.afterPause();
    // Filling the reserve can wait for a mutator to take its next chunk.
    if (pager.hasShrinkingWork()) {
      thread.wake();
    }
  }

  void wakeIfDue() {
    if (pager.hasWork() || pager.hasShrinkingWork() || container.isDue()) {
      thread.wake();
    }
  }

  @Override
  public void collectionBegan() {
    collectionBeganAt = System.nanoTime();
    collecting = true;
  }

  @Override
  public synchronized void majorEnded(Residency residency) {
    container.afterMajor(residency.liveBytes - residency.copiedBytes);
    if (!givesBack) {
      return;
    }
    long live = residency.liveBytes;
    long threshold = Math.min(sizing.goalBytes(live), Memory.BYTES);
    long expected = blocks.usedBytes() + Math.max(threshold - live, 0) + residency.copiedBytes;
    awaitsRepeat = false;
    long kept = retention.afterMajor(blocks.takeDemand(), expected, blocks.heldBytes());
    pager.shrinkTo(Math.min(kept, container.budgetBytes()));
    // A collection that is in its pause wakes the thread afterwards.
    if (!collecting && pager.hasShrinkingWork()) {
      thread.wake();
    }
  }

  /** Hears that a major collection which the program asked for has ended. */
  synchronized void afterRequestedCollection() {
    if (!givesBack) {
      return;
    }
    long used = blocks.usedBytes();
    boolean repeated = collectionBeganAt - requestEndedAt < REPEAT_NANOS;
    long kept = retention.afterRequest(used, blocks.heldBytes(), repeated);
    requestEndedAt = System.nanoTime();
    awaitsRepeat = kept > retention.floor(used);
    pager.shrinkTo(kept);
    thread.wake();
  }

  /**
   * Hears that the heap has been collected for being idle, or has stayed idle for another period.
   *
   * @return whether a further period would give back more
   */
  synchronized boolean whileIdle() {
    if (!givesBack) {
      return false;
    }
    long used = blocks.usedBytes();
    long kept = retention.whileIdle(used, blocks.heldBytes());
    pager.shrinkTo(kept);
    thread.wake();
    return kept > retention.floor(used);
  }

  @Override
  public void close() {
    thread.close();
  }
}
