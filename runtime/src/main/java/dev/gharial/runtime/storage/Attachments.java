package dev.gharial.runtime.storage;

import dev.gharial.runtime.telemetry.Figures;

/**
 * Which thread holds which capability. The last capability is kept for the thread that runs
 * finalizers, so that they never wait for one of the user's.
 */
public final class Attachments {
  /** The finalizers' nursery is made when they first run, and is at most this big. */
  private static final long FINALIZER_NURSERY_BYTES = 1 << 20;

  private final Storage storage;
  private final Capability[] capabilities;
  private final Capability finalizers;
  private boolean closed;
  private int attached;
  private int mostAttached;
  private long attachedEver;

  Attachments(Storage storage) {
    this.storage = storage;
    capabilities = storage.capabilities;
    finalizers = capabilities[capabilities.length - 1];
  }

  /** Gives the calling thread a capability, and makes it a running mutator. */
  public Capability attach() {
    Capability capability = claim();
    storage.safepoints.enter(capability);
    return capability;
  }

  /** As {@link #attach}, for the one thread that runs finalizers. */
  public Capability attachForFinalizers() {
    synchronized (this) {
      finalizers.owner = Thread.currentThread();
    }
    storage.safepoints.enter(finalizers);
    if (finalizers.nursery.chunks().isEmpty()) {
      finalizers.nursery.reset(Math.min(storage.policy.nurseryBytes(), FINALIZER_NURSERY_BYTES));
    }
    return finalizers;
  }

  private synchronized Capability claim() {
    if (closed) {
      throw new IllegalStateException("the heap is closed");
    }
    Capability free = null;
    for (Capability capability : capabilities) {
      if (Thread.currentThread().equals(capability.owner)) {
        throw new IllegalStateException("this thread already has a mutator on this heap");
      }
      if (free == null && capability.owner == null && capability != finalizers) {
        free = capability;
      }
    }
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

  /** The capability that the calling thread holds. */
  public synchronized Capability ofCurrentThread() {
    for (Capability capability : capabilities) {
      if (Thread.currentThread().equals(capability.owner)) {
        return capability;
      }
    }
    throw new IllegalStateException("this thread has no mutator on this heap");
  }

  /** How many mutators there have been, finalizers aside. */
  public synchronized Figures.Tasks tasks() {
    return new Figures.Tasks(attachedEver, mostAttached);
  }

  public synchronized void requireAllFree() {
    for (Capability capability : capabilities) {
      if (capability.owner != null && capability != finalizers) {
        throw new IllegalStateException(
            "a program needs every capability: close the mutators first");
      }
    }
  }

  /** Drops a capability's roots and frees it for another thread. */
  public void detach(Capability capability) {
    if (!isHeld(capability)) {
      return;
    }
    if (!capability.running) {
      storage.safepoints.enter(capability);
    }
    capability.roots.truncate(0);
    storage.safepoints.leave(capability);
    synchronized (this) {
      capability.owner = null;
      attached -= capability == finalizers ? 0 : 1;
    }
  }

  /** Whether any thread holds a capability. None does once the heap is closed. */
  public synchronized boolean isHeld(Capability capability) {
    return capability.owner != null;
  }

  /**
   * Refuses new mutators, and detaches those of the calling thread and of dead threads.
   *
   * @return whether the heap was open until now
   */
  boolean close() {
    synchronized (this) {
      if (closed) {
        return false;
      }
      if (Thread.currentThread().equals(finalizers.owner)) {
        throw new IllegalStateException("a finalizer cannot close its heap");
      }
      for (Capability capability : capabilities) {
        requireClosable(capability);
      }
      closed = true;
    }
    // Running ones go first: a stepped-out one may have to wait for a stop that they hold up.
    detachAll(true);
    detachAll(false);
    return true;
  }

  private void detachAll(boolean running) {
    for (Capability capability : capabilities) {
      if (capability != finalizers && capability.running == running) {
        detach(capability);
      }
    }
  }

  private void requireClosable(Capability capability) {
    Thread owner = capability.owner;
    boolean own = Thread.currentThread().equals(owner);
    if (capability != finalizers && owner != null && owner.isAlive() && !own) {
      throw new IllegalStateException(
          "thread '" + owner.getName() + "' still has a mutator: close that before the heap");
    }
  }
}
