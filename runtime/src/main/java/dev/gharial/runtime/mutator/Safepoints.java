package dev.gharial.runtime.mutator;

import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Pause;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Where a mutator stops for others, asks for a stop, and hands over its barrier's entries. A method
 * that stops may move objects, so the caller keeps its references in roots.
 */
public final class Safepoints {
  private final World world;
  private final Capability[] capabilities;
  private final Health health;
  private final Observer observer;
  private final Queue<Runnable> actions = new ConcurrentLinkedQueue<>();
  private Runnable onFlush = () -> {};
  private Consumer<Capability> beforeRunningOn = capability -> {};
  private IntConsumer onActivity = change -> {};

  public Safepoints(World world, Capability[] capabilities, Health health, Observer observer) {
    this.world = world;
    this.capabilities = capabilities;
    this.health = health;
    this.observer = observer;
  }

  /** Sets what to do when a mutator answers {@link #requestFlush}. The heap is not open yet. */
  public void onFlush(Runnable action) {
    onFlush = action;
  }

  /** Likewise sets what hears 1 as a mutator enters, and -1 as one leaves. */
  public void onActivity(IntConsumer action) {
    onActivity = action;
  }

  /** Likewise sets what a mutator does last, after a stop or on entering. */
  public void beforeRunningOn(Consumer<Capability> action) {
    beforeRunningOn = action;
  }

  /** Whether the collector or another mutator wants something of this one. */
  public boolean isAsked(Capability capability) {
    return world.needsAttention() || capability.flushWanted;
  }

  /** Asks each running mutator to flush its update remembered set at its next safepoint. */
  public void requestFlush() {
    for (Capability capability : capabilities) {
      capability.flushWanted = true;
    }
  }

  public boolean isFlushed() {
    for (Capability capability : capabilities) {
      if (capability.flushWanted && capability.running) {
        return false;
      }
    }
    return true;
  }

  public void flushIfAsked(Capability capability) {
    if (capability.flushWanted) {
      flush(capability);
    }
  }

  private void flush(Capability capability) {
    capability.updates.flush();
    if (capability.flushWanted) {
      capability.flushWanted = false;
      onFlush.run();
    }
  }

  public void stopIfAsked(Capability capability) {
    if (world.needsAttention()) {
      pause(capability, 0);
    }
  }

  /** Stops counting as a running mutator, so that collections go ahead without this thread. */
  public void leave(Capability capability) {
    suspend(capability);
    onActivity.accept(-1);
  }

  /** As {@link #leave}, for a mutator that has work to do, and so does not make the heap idle. */
  public void suspend(Capability capability) {
    capability.updates.flush();
    capability.nursery.suspend();
    // Pairs with the request for a flush: either the collector sees this, or it is woken below.
    capability.running = false;
    flush(capability);
    world.leave();
  }

  /** Counts as a running mutator again, even if this throws because the heap has failed. */
  public void enter(Capability capability) {
    enterEvenIfFailed(capability);
    throwIfFailed(capability);
    beforeRunningOn.accept(capability);
  }

  void enterEvenIfFailed(Capability capability) {
    onActivity.accept(1);
    resume(capability);
  }

  public void resume(Capability capability) {
    world.enter();
    capability.running = true;
    capability.nursery.resume();
  }

  /** Collects the nurseries, and whatever else is due. */
  public void collectMinor(Capability capability) {
    pause(capability, World.COLLECT);
  }

  /** Starts a non-moving cycle if none is under way, and does not wait for it. */
  public void startCycle(Capability capability) {
    pause(capability, World.COLLECT | World.START_CYCLE);
  }

  /**
   * Runs an action, on any thread, with every mutator stopped and the concurrent collector held.
   * Another mutator may have asked for a collection in the same stop, which comes first.
   */
  public void whileStopped(Capability capability, Runnable action) {
    requireRunning(capability);
    flush(capability);
    Action task = new Action(action);
    actions.add(task);
    pause(capability, World.ACT);
    if (task.thrown instanceof Error error) {
      throw error;
    }
    if (task.thrown instanceof RuntimeException unchecked) {
      throw unchecked;
    }
  }

  /** Keeps what an action throws for the mutator that asked, which the stop orders after it. */
  private static final class Action implements Runnable {
    private final Runnable body;
    private @Nullable Throwable thrown;

    Action(Runnable body) {
      this.body = body;
    }

    @Override
    public void run() {
      try {
        body.run();
      } catch (RuntimeException | Error e) {
        thrown = e;
      }
    }
  }

  /** Gives the actions of {@link #whileStopped}, which do not throw, to the stop under way. */
  public void runActions(Consumer<Runnable> runner) {
    while (!actions.isEmpty()) {
      runner.accept(actions.remove());
    }
  }

  private void pause(Capability capability, int request) {
    requireRunning(capability);
    flushIfAsked(capability);
    long start = beginPause();
    report(stop(capability, request), start);
    beforeRunningOn.accept(capability);
  }

  /** As {@link World#stop}, within a pause that the caller times. */
  public @Nullable Pause stop(Capability capability, int request) {
    capability.stopping = true;
    Pause kind = world.stop(request);
    capability.stopping = false;
    throwIfFailed(capability);
    return kind;
  }

  public long beginPause() {
    observer.pauseBegan();
    return System.nanoTime();
  }

  public void report(@Nullable Pause kind, long start) {
    if (kind != null) {
      observer.paused(kind, start, System.nanoTime() - start);
    }
  }

  /** A failed collection leaves roots and objects half moved, so from here on every call throws. */
  public void throwIfFailed(Capability capability) {
    if (!health.isSound()) {
      capability.onFailure.run();
      health.throwIfFailed();
    }
  }

  public void requireRunning(Capability capability) {
    throwIfFailed(capability);
    if (!capability.running) {
      throw new IllegalStateException("the mutator has stepped out of the heap, or is closed");
    }
  }
}
