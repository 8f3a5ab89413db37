package dev.gharial.runtime;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Registers;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.ArrayAccess;
import dev.gharial.runtime.plan.Plan;
import dev.gharial.runtime.wiring.Storage;
import dev.gharial.runtime.wiring.Wired;
import org.jspecify.annotations.Nullable;

/** A mutator's hold on its heap: whether it is running, stepped out, closed or failed. */
abstract class Attachment extends Registers implements Wired {
  final Capability capability;
  final Storage storage;
  private final Plan plan;
  private final RootStack roots;

  // Null once the heap has failed, or the mutator is closed and its memory may be another heap's.
  // The JVM tests them for null in any case, so refusing a late write costs the others nothing.
  private @Nullable WriteBarrier barrier;
  private @Nullable ArrayAccess arrays;
  private boolean detached;

  Attachment(Storage storage, Capability capability) {
    this.capability = capability;
    this.storage = storage;
    plan = storage.plan;
    roots = capability.roots;
    barrier = capability.barrier;
    arrays = new ArrayAccess(barrier);
  }

  @Override
  public Storage storage() {
    return storage;
  }

  final void onDetach() {
    detached = true;
    revoke();
  }

  /** Sends every allocation, write and use of a root to a path that throws. */
  final void onFailure() {
    revoke();
    capability.uninstall();
    capability.nursery.suspend();
  }

  private void revoke() {
    barrier = null;
    arrays = null;
  }

  private boolean isClosed() {
    return barrier == null;
  }

  final void requireOpen() {
    if (isClosed()) {
      throw closed();
    }
  }

  final WriteBarrier barrier() {
    if (barrier == null) {
      throw closed();
    }
    return barrier;
  }

  final RootStack roots() {
    requireOpen();
    return roots;
  }

  final ArrayAccess arrays() {
    if (arrays == null) {
      throw closed();
    }
    return arrays;
  }

  private IllegalStateException closed() {
    if (!detached) {
      storage.health.throwIfFailed();
    }
    return new IllegalStateException("the mutator or its heap is closed");
  }

  public final void collectMinor() {
    requireRunning();
    capability.stack.beforeLongPath();
    storage.safepoints.collectMinor(capability);
  }

  public final void collect() {
    requireRunning();
    capability.stack.beforeLongPath();
    plan.collectAll(capability);
  }

  public final void safepoint() {
    plan.poll(capability);
  }

  public final void stepOut() {
    requireRunning();
    capability.stack.beforeLongPath();
    storage.safepoints.leave(capability);
  }

  public final void stepIn() {
    if (detached || capability.isRunning()) {
      throw new IllegalStateException("stepIn needs an open mutator that has stepped out");
    }
    capability.stack.beforeLongPath();
    storage.safepoints.enter(capability);
  }

  boolean isRunning() {
    return !isClosed() && capability.isRunning();
  }

  void requireRunning() {
    requireOpen();
    if (!capability.isRunning()) {
      throw new IllegalStateException("the mutator has stepped out: call stepIn first");
    }
  }

  final boolean isDetached() {
    return detached;
  }
}
