package dev.gharial.runtime.storage;

import dev.gharial.runtime.nonmoving.Handshakes;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.threads.Daemon;
import dev.gharial.runtime.threads.Waiting;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Drives the non-moving collector: on a thread of its own, or on mutators that wait for a cycle.
 */
final class CycleDriver implements Handshakes, AutoCloseable {
  private final Storage storage;
  private final Daemon thread;
  private final boolean hasThread;

  /** Counts the times that waiters were woken, so that none sleeps through one. */
  private final AtomicLong wakeUps = new AtomicLong();

  private volatile long restUntil = System.nanoTime();

  CycleDriver(Storage storage, Settings settings) {
    this.storage = storage;
    hasThread = settings.nonmoving() && settings.get(Flags.COLLECTOR_THREAD);
    thread = new Daemon("collector", this::step, this::fail);
  }

  void open() {
    if (hasThread) {
      thread.start(storage.policy.budget.isEnabled());
    }
  }

  private boolean step() {
    return storage.health.isSound() && storage.old.step();
  }

  void fail(Throwable cause) {
    storage.health.fail(cause);
    cycleFinished();
  }

  /** Says that the collector may be able to take another step. */
  void wake() {
    if (hasThread) {
      thread.wake();
    } else {
      cycleFinished();
    }
  }

  /** Waits for a cycle to finish, doing its work if no thread does. The caller is not running. */
  void await(long cycle) {
    await(cycle, true);
  }

  /**
   * As {@link #await(long)}, for a thread that is no mutator and may wait for as long as it takes.
   */
  void awaitPatiently(long cycle) {
    await(cycle, false);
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
          storage.watchdog.look();
        }
      }
    }
    Waiting.restore(interrupted);
  }

  private boolean isPending(long cycle) {
    return storage.health.isSound() && storage.old.cyclesFinished() < cycle;
  }

  @Override
  public void requestFlush() {
    for (Capability capability : storage.capabilities) {
      capability.flushWanted = true;
    }
  }

  @Override
  public boolean isFlushed() {
    for (Capability capability : storage.capabilities) {
      if (capability.flushWanted && capability.running) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void requestSync() {
    storage.world.suggest(World.SYNC);
  }

  @Override
  public boolean requestCompaction() {
    long rest = restUntil - System.nanoTime();
    if (hasThread && rest > 0 && storage.world.isAnyRunning()) {
      LockSupport.parkNanos(this, rest);
      return true;
    }
    storage.world.suggest(World.COLLECT);
    return false;
  }

  /** Says that a step of compaction took from then until now. The mutators get twice as long. */
  void afterCompacting(long startNanos, long endNanos) {
    restUntil = endNanos + 2 * (endNanos - startNanos);
  }

  @Override
  public long roomBytes() {
    return storage.policy.compactionRoomBytes(0);
  }

  /**
   * Waits a moment for the cycle, or works on it if no thread does. The caller is a running
   * mutator, and stays one, so that no pause lands in the wait.
   */
  void awaitBriefly(long nanos) {
    if (!hasThread && storage.old.stepByHand() != 0) {
      step();
      return;
    }
    long end = System.nanoTime() + nanos;
    for (long left = nanos;
        left > 0 && isPending(storage.old.cyclesStarted());
        left = end - System.nanoTime()) {
      if (hasThread || !step()) {
        Waiting.briefly(left);
      }
    }
  }

  @Override
  public synchronized void cycleFinished() {
    wakeUps.incrementAndGet();
    notifyAll();
  }

  @Override
  public void close() {
    thread.close();
  }
}
