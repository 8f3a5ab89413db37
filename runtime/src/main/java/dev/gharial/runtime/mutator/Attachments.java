package dev.gharial.runtime.mutator;

import dev.gharial.runtime.telemetry.Figures;
import dev.gharial.runtime.threads.StackGuard;
import dev.gharial.runtime.threads.Waiting;
import org.jspecify.annotations.Nullable;

/**
 * Which thread holds which capability. The last capability is kept for the thread that runs
 * finalizers, so that they never wait for one of the user's.
 *
 * <p>The capability of a thread that has died is detached by whoever it is in the way of. The
 * world's lock may be held when this object's is taken, and never the other way round.
 */
public final class Attachments {
  private static final Runnable NOTHING = () -> {};

  private final Safepoints safepoints;
  private final Health health;
  private final Capability[] capabilities;
  private final Capability finalizers;
  private boolean closed;
  private int attached;
  private int mostAttached;
  private long attachedEver;

  public Attachments(Capability[] capabilities, Safepoints safepoints, Health health) {
    this.capabilities = capabilities;
    this.safepoints = safepoints;
    this.health = health;
    finalizers = capabilities[capabilities.length - 1];
  }

  /** Gives the calling thread a capability, and makes it a running mutator. */
  public Capability attach() {
    new StackGuard().beforeLongPath();
    requireNewcomer();
    detachAllDead();
    return enter(claim());
  }

  /** As {@link #attach}, for the one thread that runs finalizers. */
  public Capability attachForFinalizers() {
    synchronized (this) {
      finalizers.owner = Thread.currentThread();
    }
    return enter(finalizers);
  }

  private Capability enter(Capability capability) {
    try {
      safepoints.enter(capability);
    } catch (RuntimeException | Error e) {
      detach(capability);
      throw e;
    }
    capability.roots.reopen();
    return capability;
  }

  private synchronized void requireNewcomer() {
    if (closed) {
      throw new IllegalStateException("the heap is closed");
    }
    for (Capability capability : capabilities) {
      if (Thread.currentThread().equals(capability.owner)) {
        throw new IllegalStateException("this thread already has a mutator on this heap");
      }
    }
  }

  private synchronized Capability claim() {
    if (firstFree() == null) {
      awaitDetaching();
    }
    requireNewcomer();
    Capability free = firstFree();
    if (free == null) {
      throw new IllegalStateException(
          "every capability is taken: close a mutator, or raise -N from "
              + (capabilities.length - 1));
    }
    free.owner = Thread.currentThread();
    attachedEver++;
    mostAttached = Math.max(mostAttached, ++attached);
    return free;
  }

  private @Nullable Capability firstFree() {
    for (Capability capability : capabilities) {
      if (capability.owner == null && capability != finalizers) {
        return capability;
      }
    }
    return null;
  }

  /** Sets what to do as a capability's present holder loses it, on whichever thread that is. */
  public synchronized void onDetach(Capability capability, Runnable action) {
    capability.onDetach = action;
  }

  /** The capability that the calling thread holds. */
  public synchronized Capability ofCurrentThread() {
    for (Capability capability : capabilities) {
      if (Thread.currentThread().equals(capability.owner)) {
        return capability;
      }
    }
    throw new IllegalStateException("this thread has no mutator on this heap");
  }

  synchronized @Nullable Thread ownerOf(Capability capability) {
    return capability.owner;
  }

  boolean isFinalizerThread() {
    return Thread.currentThread().equals(ownerOf(finalizers));
  }

  public synchronized boolean isClosed() {
    return closed;
  }

  /** How many mutators there have been, finalizers aside. */
  public synchronized Figures.Tasks tasks() {
    return new Figures.Tasks(attachedEver, mostAttached);
  }

  public synchronized void requireAllFree() {
    for (Capability capability : capabilities) {
      if (capability.owner != null && capability.owner.isAlive() && capability != finalizers) {
        throw new IllegalStateException(
            "a program needs every capability: close the mutators first");
      }
    }
  }

  /** Drops a capability's roots and frees it for another thread, even if the heap has failed. */
  public void detach(Capability capability) {
    if (beginDetaching(capability)) {
      finishDetaching(capability);
    }
  }

  /** Running ones go first: a stepped-out one may have to wait for a stop that they hold up. */
  private void detachAllDead() {
    detachDead(true);
    detachDead(false);
  }

  /** Detaches the mutators of dead threads that were running, or those that had stepped out. */
  void detachDead(boolean running) {
    for (Capability capability : capabilities) {
      if (beginDetachingIfDead(capability, running)) {
        finishDetaching(capability);
      }
    }
  }

  private synchronized boolean beginDetachingIfDead(Capability capability, boolean running) {
    // Seeing a thread dead orders all its writes before what follows.
    return capability.owner != null
        && !capability.owner.isAlive()
        && capability.running == running
        && beginDetaching(capability);
  }

  /** Returns whether the caller is the one thread that goes on to detach the capability. */
  private synchronized boolean beginDetaching(Capability capability) {
    if (capability.owner == null || capability.detaching) {
      return false;
    }
    capability.detaching = true;
    if (capability.onDetach != null) {
      capability.onDetach.run();
      capability.onDetach = null;
    }
    return true;
  }

  private void finishDetaching(Capability capability) {
    if (!capability.running) {
      safepoints.enterEvenIfFailed(capability);
    }
    try {
      if (health.isSound()) {
        capability.roots.truncate(0);
      }
    } catch (RuntimeException | Error e) {
      health.fail(e);
    }
    capability.onFailure = NOTHING;
    capability.uninstall();
    capability.roots.abandon();
    safepoints.leave(capability);
    synchronized (this) {
      capability.owner = null;
      capability.detaching = false;
      attached -= capability == finalizers ? 0 : 1;
      notifyAll();
    }
  }

  /** Waits until no capability is half detached. The caller is not a running mutator. */
  private synchronized void awaitDetaching() {
    boolean interrupted = false;
    for (Capability capability : capabilities) {
      while (capability.detaching) {
        interrupted |= Waiting.await(this);
      }
    }
    Waiting.restore(interrupted);
  }

  /**
   * Refuses new mutators, and detaches those of the calling thread and of dead threads.
   *
   * @return whether the heap was open until now
   */
  public boolean close() {
    Capability own = null;
    synchronized (this) {
      if (closed) {
        return false;
      }
      for (Capability capability : capabilities) {
        if (Thread.currentThread().equals(capability.owner)) {
          own = capability;
        } else if (capability != finalizers) {
          requireNoLiveOwner(capability);
        }
      }
      closed = true;
    }
    detachDead(true);
    if (own != null) {
      detach(own);
    }
    detachAllDead();
    awaitDetaching();
    return true;
  }

  private static void requireNoLiveOwner(Capability capability) {
    Thread owner = capability.owner;
    if (owner != null && owner.isAlive()) {
      throw new IllegalStateException(
          "thread '" + owner.getName() + "' still has a mutator: close that before the heap");
    }
  }
}
