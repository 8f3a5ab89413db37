package dev.gharial.runtime.plan;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.mutator.Watchdog;
import dev.gharial.runtime.mutator.World;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.nonmoving.SweepCounts;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.policy.CyclePacer;
import dev.gharial.runtime.policy.StepSizes;
import dev.gharial.runtime.threads.Daemon;
import dev.gharial.runtime.threads.Waiting;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Drives the non-moving collector: on a thread of its own, or on mutators that wait for a cycle.
 *
 * <h2>Note: lock order</h2>
 *
 * <p>A pause holds the world's lock and may take the collector's step lock. So whatever a step
 * needs of the mutators is asked here, between two steps, and nothing waits for them to answer.
 */
final class CycleDriver implements ConcurrentCycles, AutoCloseable {
  /** A mutator that takes a step in the thread's stead takes this many entries. */
  private static final int HELPING_ENTRIES = 2048;

  /** One that finds nothing to do looks again after this long. */
  private static final long NAP_NANOS = 100_000;

  private final NonmovingCollector old;
  private final CyclePacer pacer;
  private final World world;
  private final Safepoints safepoints;
  private final Watchdog watchdog;
  private final Health health;
  private final LongSupplier compactionRoom;
  private final Daemon thread;
  private final boolean hasThread;

  /** Counts the times that waiters were woken, so that none sleeps through one. */
  private final AtomicLong wakeUps = new AtomicLong();

  private volatile StepSizes sizes;
  private volatile long restUntil = System.nanoTime();

  CycleDriver(
      Plan.Parts parts, NonmovingCollector old, CyclePacer pacer, StepSizes sizes, Room room) {
    this.old = old;
    this.pacer = pacer;
    this.sizes = sizes;
    world = parts.world();
    safepoints = parts.safepoints();
    watchdog = parts.watchdog();
    health = parts.health();
    compactionRoom = () -> room.forCompaction(0);
    hasThread = parts.settings().get(Flags.COLLECTOR_THREAD);
    thread = new Daemon("collector", this::step, health::fail);
  }

  void open(boolean givingWay) {
    if (hasThread) {
      thread.start(givingWay);
    }
  }

  @Override
  public boolean step() {
    return step(false);
  }

  /** A step may be on a mutator's thread, whose host would catch what it throws and go on. */
  private boolean step(boolean inStead) {
    try {
      return takeStep(inStead);
    } catch (RuntimeException | Error e) {
      health.fail(e);
      return false;
    }
  }

  private boolean takeStep(boolean inStead) {
    if (!health.isSound() || (phase() == Phase.FLUSHING && !safepoints.isFlushed())) {
      return false;
    }
    Phase reached =
        inStead
            ? old.stepFirst(HELPING_ENTRIES, compactionRoom)
            : old.step(sizes.stepEntries(), compactionRoom);
    if (reached == Phase.FLUSHING) {
      safepoints.requestFlush();
    } else if (reached == Phase.SYNCING) {
      world.suggest(World.SYNC);
    } else if (reached == Phase.IDLE) {
      wakeWaiters();
    }
    return reached != null || (phase() == Phase.COMPACTING && restBeforeCompacting(!inStead));
  }

  /**
   * Returns whether the mutators are having their turn. If not, it asks for a step of compaction.
   */
  private boolean restBeforeCompacting(boolean mayRest) {
    long rest = restUntil - System.nanoTime();
    if (hasThread && rest > 0 && world.isAnyRunning()) {
      if (mayRest) {
        thread.rest(rest);
      }
      return mayRest;
    }
    world.suggest(World.COLLECT);
    return false;
  }

  /** Says that a step of compaction has just taken this long. The mutators get twice as long. */
  void afterCompacting(long nanos) {
    restUntil = System.nanoTime() + 2 * nanos;
  }

  @Override
  public void afterPause() {
    if (phase() != Phase.IDLE) {
      wake();
    }
  }

  /** Says that the collector may be able to take another step. */
  void wake() {
    if (hasThread) {
      thread.wake();
    } else {
      wakeWaiters();
    }
  }

  synchronized void wakeWaiters() {
    wakeUps.incrementAndGet();
    notifyAll();
  }

  boolean isUnderWay() {
    return isPending(old.cyclesStarted());
  }

  /** Has a mutator wait for a cycle to finish, and do its work if no thread does. */
  void await(Capability capability, long cycle) {
    safepoints.suspend(capability);
    try {
      await(cycle, true);
    } finally {
      safepoints.resume(capability);
    }
    safepoints.throwIfFailed(capability);
  }

  @Override
  public boolean finish() {
    boolean underWay = isUnderWay();
    await(old.cyclesStarted(), false);
    return underWay;
  }

  private void await(long cycle, boolean watches) {
    boolean interrupted = false;
    while (isPending(cycle)) {
      long seen = wakeUps.get();
      if (hasThread || !step()) {
        synchronized (this) {
          if (wakeUps.get() == seen && isPending(cycle)) {
            interrupted |= Waiting.await(this, watches ? Watchdog.NAP_MILLIS : 0);
          }
        }
        if (watches && wakeUps.get() == seen) {
          watchdog.look(phase() == Phase.FLUSHING);
        }
      }
    }
    Waiting.restore(interrupted);
  }

  private boolean isPending(long cycle) {
    return health.isSound() && old.cyclesFinished() < cycle;
  }

  @Override
  public double waitsPerChunk() {
    return phase() == Phase.IDLE ? 0 : pacer.waitsPerChunk();
  }

  @Override
  public void awaitBriefly() {
    long left = sizes.waitNanos();
    long end = System.nanoTime() + left;
    for (; left >= 0 && isUnderWay(); left = end - System.nanoTime() - 1) {
      if (!help(end)) {
        Waiting.briefly(Math.min(left, NAP_NANOS));
      }
    }
  }

  /** Marks beside whoever is taking a step, or else takes a small one. Returns whether it could. */
  private boolean help(long deadlineNanos) {
    if (old.isStepping()) {
      return old.assist(deadlineNanos);
    }
    return step(hasThread);
  }

  StepSizes sizes() {
    return sizes;
  }

  @Override
  public void setSizes(StepSizes newSizes) {
    sizes = newSizes;
  }

  @Override
  public Phase phase() {
    return old.phase();
  }

  @Override
  public boolean wantsAnother() {
    return old.compaction().isDue();
  }

  @Override
  public long markedObjects() {
    return old.markedObjects();
  }

  @Override
  public Optional<SweepCounts> sweepCounts() {
    return Optional.of(old.sweepCounts());
  }

  @Override
  public void close() {
    thread.close();
  }
}
