package dev.gharial.runtime.mutator;

import java.lang.management.ManagementFactory;
import java.util.Arrays;

/**
 * Keeps a mutator from waiting for ever for another. It has no thread: whoever waits for a stop or
 * a cycle looks around between two naps. A mutator whose thread has died is detached, and one that
 * stays away from safepoints for {@code --safepoint-timeout} fails the heap.
 *
 * <h2>Note: what counts as being late</h2>
 *
 * <p>Only time in which a running mutator leaves one and the same request unanswered, while another
 * waits. A look takes the world's lock, so none falls within a pause, and a long mark asks nothing
 * of anyone. Each look adds two naps at most, so a process that was suspended as a whole blames
 * nobody. See {@code MutatorFaultsTest}.
 */
public final class Watchdog {
  /** How long a waiting mutator sleeps between two looks. */
  public static final long NAP_MILLIS = 20;

  private static final long LONGEST_GAP_NANOS = 2 * NAP_MILLIS * 1_000_000;

  private final World world;
  private final Capability[] capabilities;
  private final Attachments attachments;
  private final Health health;
  private volatile boolean finalizersAwaited;

  // Guarded by the world's lock.
  private final long[] lateNanos;
  private long timeoutNanos;
  private long lookedAt = System.nanoTime();
  private long round;

  public Watchdog(
      World world,
      Capability[] capabilities,
      Attachments attachments,
      Health health,
      long timeoutNanos) {
    this.world = world;
    this.capabilities = capabilities;
    this.attachments = attachments;
    this.health = health;
    lateNanos = new long[capabilities.length];
    this.timeoutNanos = timeoutNanos;
  }

  /**
   * Says whether any mutator waits for the finalizers. Otherwise their thread can wait for as long
   * as it takes, so that a lone mutator may block without stepping out.
   */
  public void setFinalizersAwaited(boolean awaited) {
    finalizersAwaited = awaited;
  }

  /** Looks for what holds the calling mutator up, and returns whether it should go on waiting. */
  public boolean look(boolean flushAwaited) {
    synchronized (world) {
      attachments.detachDead(true);
      if (timeoutNanos > 0 && (finalizersAwaited || !attachments.isFinalizerThread())) {
        timeLateMutators(flushAwaited);
      }
    }
    return health.isSound();
  }

  private void timeLateMutators(boolean flushAwaited) {
    long now = System.nanoTime();
    long gap = Math.min(now - lookedAt, LONGEST_GAP_NANOS);
    lookedAt = now;
    if (round != world.round()) {
      round = world.round();
      Arrays.fill(lateNanos, 0);
    }
    for (int i = 0; i < lateNanos.length; i++) {
      lateNanos[i] = isLate(capabilities[i], flushAwaited) ? lateNanos[i] + gap : 0;
      if (timeoutNanos > 0 && lateNanos[i] > timeoutNanos) {
        giveUpOn(capabilities[i]);
      }
    }
  }

  private boolean isLate(Capability capability, boolean flushAwaited) {
    boolean asked = world.needsAttention() || (capability.flushWanted && flushAwaited);
    return asked && capability.running && !capability.stopping;
  }

  private void giveUpOn(Capability capability) {
    Thread owner = attachments.ownerOf(capability);
    if (hasDebugger()) {
      timeoutNanos = 0;
    } else if (owner != null) {
      health.fail(new StalledException(owner, timeoutNanos));
    }
  }

  /** A thread that is held at a breakpoint looks like any other that is late. */
  private static boolean hasDebugger() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .anyMatch(flag -> flag.startsWith("-agentlib:jdwp") || flag.startsWith("-Xrunjdwp"));
  }
}
