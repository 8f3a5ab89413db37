package dev.gharial.runtime.plan;

import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.mutator.World;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.Daemon;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Collects everything once no mutator has run for {@code -I} seconds, and then not again until one
 * has. A mutator that only waits for the collector counts as running here. For each further {@code
 * -I} seconds that the heap stays idle, more of its free memory goes back to the system.
 */
public final class IdleCollector implements AutoCloseable {
  /** In place of the time to a program's next timer: it is at work, or has ended. */
  public static final long PROGRAM_NOT_ASLEEP = Long.MAX_VALUE;

  private static final long NOT_DUE = Long.MAX_VALUE;

  /** What {@code -Iauto} means while a lazy program runs, which needs it to find deadlocks. */
  private static final long PROGRAM_DELAY_NANOS = 300_000_000;

  /** A collection that would make a timer late is put off for this many times its own length. */
  private static final int PATIENCE = 100;

  private static final long LEAST_NAP_NANOS = 1_000_000;

  private final Plan plan;
  private final World world;
  private final Health health;
  private final Daemon thread;
  private final boolean enabled;
  private final boolean automatic;
  private final long delayNanos;
  private final long gapNanos;
  private volatile LongSupplier nanosUntilTimer = () -> PROGRAM_NOT_ASLEEP;

  // Guarded by this object's lock, under which no other is taken.
  private int active;
  private boolean hasRun;
  private long idleSince;
  private long earliest = System.nanoTime();

  /**
   * Whether the thread sleeps with no time-out. Only then is it woken, so a mutator that often
   * steps out wakes it once per delay at most.
   */
  private boolean dormant;

  // The thread's own: whether staying idle would give back more memory, and when.
  private boolean shrinking;
  private long shrinkAt;

  /** Likewise, when it last collected. */
  private long collectedAt = System.nanoTime();

  public IdleCollector(Settings settings, Plan plan, World world, Health health) {
    this.plan = plan;
    this.world = world;
    this.health = health;
    double seconds = settings.get(Flags.IDLE_DELAY);
    enabled = seconds > 0;
    automatic = seconds == Flags.AUTOMATIC_DELAY;
    delayNanos = automatic ? PROGRAM_DELAY_NANOS : (long) (seconds * 1e9);
    gapNanos = (long) (settings.get(Flags.IDLE_GAP) * 1e9);
    thread = new Daemon("idle", this::step, health::fail);
  }

  public void open() {
    if (enabled || automatic) {
      plan.safepoints.onActivity(this::count);
    }
    if (enabled) {
      thread.start();
    }
  }

  /** Hears that a lazy program has the heap, and how to tell when its next timer is due. */
  public void serveProgram(LongSupplier timer) {
    nanosUntilTimer = timer;
    if (automatic) {
      thread.start();
    }
  }

  private void count(int change) {
    if (becomesIdleUnwatched(change)) {
      thread.wake();
    }
  }

  private synchronized boolean becomesIdleUnwatched(int change) {
    active += change;
    if (active > 0) {
      return false;
    }
    hasRun = true;
    idleSince = System.nanoTime();
    return dormant;
  }

  private synchronized long nanosUntilDue() {
    dormant = active > 0 || !hasRun;
    long now = System.nanoTime();
    return dormant ? NOT_DUE : Math.max(idleSince + delayNanos - now, earliest - now);
  }

  private boolean step() {
    long nanos = nanosUntilDue();
    if (!health.isSound()) {
      return false;
    }
    if (nanos == NOT_DUE) {
      return shrinkIfStillIdle();
    }
    long timer = nanosUntilTimer.getAsLong();
    if (nanos > 0) {
      LockSupport.parkNanos(this, nanos);
    } else if (automatic && timer == PROGRAM_NOT_ASLEEP) {
      forgetRun();
    } else if (wouldMakeLate(timer)) {
      LockSupport.parkNanos(this, Math.max(timer, LEAST_NAP_NANOS));
    } else if (!plan.cycles().finish()) {
      // A cycle that was under way keeps what was reachable at its snapshot, so it does not count.
      collect();
    }
    return true;
  }

  private boolean wouldMakeLate(long timer) {
    long nanos = 2 * plan.expectedStopNanos();
    return timer < nanos && System.nanoTime() - collectedAt < PATIENCE * nanos;
  }

  private synchronized void forgetRun() {
    hasRun = hasRun && idleSince + delayNanos - System.nanoTime() > 0;
  }

  private void collect() {
    long start = plan.safepoints.beginPause();
    synchronized (this) {
      hasRun = false;
    }
    Pause kind = world.runIfNoneRunning(World.COLLECT_ALL);
    if (kind == null) {
      return;
    }
    // A mutator that came back meanwhile was held up, so this is a pause like any other.
    plan.safepoints.report(kind, start);
    plan.cycles().finish();
    synchronized (this) {
      // Compaction takes a cycle of its own, which belongs to this idle collection.
      boolean compacts = plan.cycles().wantsAnother();
      hasRun |= compacts;
      earliest = System.nanoTime() + (compacts ? 0 : gapNanos);
    }
    collectedAt = System.nanoTime();
    shrinking = true;
    shrinkAt = System.nanoTime();
  }

  private boolean shrinkIfStillIdle() {
    shrinking = shrinking && isUndisturbed();
    if (!shrinking) {
      return false;
    }
    long nanos = shrinkAt - System.nanoTime();
    if (nanos > 0) {
      LockSupport.parkNanos(this, nanos);
    } else {
      shrinking = plan.paging.whileIdle();
      shrinkAt = System.nanoTime() + delayNanos;
    }
    return true;
  }

  private synchronized boolean isUndisturbed() {
    return active == 0 && !hasRun;
  }

  /** Ends the thread, after any collection that it has begun. */
  @Override
  public void close() {
    thread.close();
  }
}
