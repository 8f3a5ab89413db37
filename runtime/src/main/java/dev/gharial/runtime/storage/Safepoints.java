package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.telemetry.Pause;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The slow paths of a mutator: where it stops for others, asks for collections, and waits. Any
 * method here may move objects, so the caller keeps its references in roots.
 */
public final class Safepoints {
  /**
   * Other mutators could make new work for ever, so one request compacts this many times at most.
   */
  private static final int MOST_COMPACTIONS = 64;

  private final Storage storage;
  private final World world;
  private final Pauses pauses;
  private final NonmovingCollector old;
  private final GrowthPolicy policy;
  private final Brakes brakes;
  private final boolean sharesNurseries;

  Safepoints(Storage storage, World world, Pauses pauses) {
    this.storage = storage;
    this.world = world;
    this.pauses = pauses;
    old = storage.old;
    policy = storage.policy;
    brakes = new Brakes(storage, this);
    sharesNurseries = storage.settings.get(Flags.NURSERY_RUN) > 0;
  }

  /** Answers whatever the collector and the other mutators have asked for. */
  public void poll(Capability capability) {
    if (world.needsAttention()
        || capability.flushWanted
        || capability.workspace.remembersTooMuch()) {
      answer(capability);
    }
  }

  private void answer(Capability capability) {
    requireRunning(capability);
    if (capability.flushWanted) {
      flush(capability);
    }
    if (capability.workspace.remembersTooMuch()) {
      makeRoom(capability, 0);
    } else if (world.needsAttention()) {
      long start = beginPause();
      report(stop(capability, 0), start);
    }
  }

  private void flush(Capability capability) {
    capability.updates.flush();
    if (capability.flushWanted) {
      capability.flushWanted = false;
      storage.cycles.wake();
    }
  }

  /** Stops counting as a running mutator, so that collections go ahead without this thread. */
  public void leave(Capability capability) {
    suspend(capability);
    storage.idle.mutatorLeft();
  }

  /** As {@link #leave}, for a mutator that has work to do, and so does not make the heap idle. */
  void suspend(Capability capability) {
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
    storage.health.throwIfFailed();
  }

  void enterEvenIfFailed(Capability capability) {
    storage.idle.mutatorEntered();
    resume(capability);
  }

  void resume(Capability capability) {
    world.enter();
    capability.running = true;
    capability.nursery.resume();
  }

  /** Allocates what the nursery's current chunk cannot hold. */
  public long allocate(Capability capability, long bytes) {
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      requireRunning(capability);
      brakes.keepPace(capability, bytes);
      return allocateLarge(capability, bytes);
    }
    refill(capability);
    return capability.nursery.range().take(bytes);
  }

  /** Gives the nursery a whole chunk to allocate from. */
  public void refill(Capability capability) {
    requireRunning(capability);
    brakes.keepPace(capability, Geometry.SEGMENT_BYTES);
    poll(capability);
    while (pauses.isFull() || !(capability.nursery.advance() || borrow(capability))) {
      makeRoom(capability, 0);
    }
  }

  /**
   * Under {@code -n}, goes on in another capability's nursery. The finalizers lend none of theirs.
   */
  private boolean borrow(Capability capability) {
    for (int i = 0; sharesNurseries && i < storage.capabilities.length - 1; i++) {
      if (capability.nursery.advanceInto(storage.capabilities[i].nursery)) {
        return true;
      }
    }
    return false;
  }

  private long allocateLarge(Capability capability, long bytes) {
    reserve(capability, bytes);
    try {
      return storage.generations.allocateLarge(bytes, Spaces.NURSERY);
    } catch (OutOfBlocksException e) {
      throw storage.exhausted(e);
    }
  }

  /** Whether a byte array of this size should go to {@link #allocateInPlace} for now. */
  public boolean pretenures(long bytes) {
    return storage.pretenuring.takes(bytes);
  }

  /** Allocates memory for an object with no pointers, which no minor collection will move. */
  public long allocateInPlace(Capability capability, long bytes) {
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      return allocateLarge(capability, bytes);
    }
    boolean nonmoving = storage.settings.nonmoving();
    if (nonmoving && capability.startsOutsideChunk(bytes)) {
      requireRunning(capability);
      storage.paging.wakeIfDue();
      brakes.keepPace(capability, Geometry.SEGMENT_BYTES);
    }
    reserve(capability, bytes);
    try {
      return nonmoving
          ? capability.segments.allocate((int) bytes / Memory.WORD_BYTES)
          : allocateInPinnedBlock(capability, bytes);
    } catch (OutOfBlocksException e) {
      throw storage.exhausted(e);
    }
  }

  private long allocateInPinnedBlock(Capability capability, long bytes) {
    if (!capability.pinnedBlock.fits(bytes)) {
      long block = storage.generations.allocateLarge(Geometry.BLOCK_BYTES, Spaces.NURSERY);
      capability.pinnedBlock.setRange(block, block + Geometry.BLOCK_BYTES);
    }
    return capability.pinnedBlock.take(bytes);
  }

  /**
   * Accounts for bytes that are about to be allocated outside the nursery. A collection comes first
   * if large objects have used up {@code -AL}, or small ones a nursery's worth, or if the heap has
   * no room.
   */
  public void reserve(Capability capability, long bytes) {
    requireRunning(capability);
    poll(capability);
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      reserveLarge(capability, bytes);
    } else {
      if (capability.smallOutsideBytes >= policy.nurseryBytes() || pauses.isFull()) {
        makeRoom(capability, 0);
      }
      capability.smallOutsideBytes += bytes;
    }
    capability.outsideBytes += bytes;
  }

  private void reserveLarge(Capability capability, long bytes) {
    if (policy.isLargeAllowanceSpent() || !policy.hasRoom(bytes)) {
      policy.await(bytes);
      try {
        makeRoom(capability, bytes);
      } finally {
        policy.await(-bytes);
      }
    }
    policy.addLarge(bytes);
  }

  /** Collects as little as will make room, or throws once collecting everything has not. */
  private void makeRoom(Capability capability, long extraBytes) {
    long start = beginPause();
    Pause kind = stop(capability, World.COLLECT);
    boolean tight = pauses.isFull() || !policy.hasRoom(extraBytes);
    if (tight && old.cyclesFinished() < old.cyclesStarted()) {
      awaitCycle(capability, old.cyclesStarted());
      kind = Pause.WAIT;
    }
    if (tight && !policy.hasRoom(extraBytes)) {
      kind = collectDesperately(capability, () -> !policy.hasRoom(extraBytes));
    }
    report(kind, start);
    if (tight) {
      if (!policy.hasRoom(extraBytes)) {
        throw exhausted(extraBytes);
      }
      pauses.setFull(false);
    }
  }

  private RuntimeException exhausted(long extraBytes) {
    long most = storage.settings.get(Flags.MAX_HEAP);
    boolean systemRefused = Memory.BYTES < 1L << Memory.ADDRESS_BITS && most > Memory.BYTES;
    return storage.health.exhausted(
        storage.counters.totals().liveBytes()
            + " live bytes"
            + (extraBytes == 0 ? "" : " and an object of " + extraBytes)
            + " leave no room to collect within "
            + (systemRefused
                ? "the "
                    + Flag.formatSize(Memory.BYTES)
                    + " of addresses that the system granted; raise ulimit -v"
                : "-M" + Flag.formatSize(most) + "; raise -M"));
  }

  /** Collects the nurseries, and whatever else is due. */
  public void collectMinor(Capability capability) {
    requireRunning(capability);
    long start = beginPause();
    report(stop(capability, World.COLLECT), start);
  }

  /** Reclaims everything that is unreachable now, and compacts what that leaves sparse. */
  public void collectAll(Capability capability) {
    requireRunning(capability);
    long start = beginPause();
    report(collectAndCompact(capability, 0, () -> true), start);
    storage.paging.afterRequestedCollection();
  }

  /** Starts a non-moving cycle if none is under way, and does not wait for it. */
  public void startCycle(Capability capability) {
    requireRunning(capability);
    long start = beginPause();
    report(stop(capability, World.COLLECT | World.START_CYCLE), start);
  }

  /**
   * Runs an action, on any thread, with every mutator stopped and the concurrent collector held.
   * Another mutator may have asked for a collection in the same stop, which comes first.
   */
  public void whileStopped(Capability capability, Runnable action) {
    requireRunning(capability);
    flush(capability);
    long start = beginPause();
    FutureTask<?> task = new FutureTask<>(action, true);
    pauses.runWhileStopped(task);
    report(stop(capability, World.ACT), start);
    if (task.state() == Future.State.FAILED) {
      if (task.exceptionNow() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) task.exceptionNow();
    }
  }

  /** A cycle keeps what it cuts out by evaluating selectors, and only the next frees it. */
  private Pause collectDesperately(Capability capability, BooleanSupplier lacksRoom) {
    Pause kind = collectAndCompact(capability, World.DESPERATELY, lacksRoom);
    if (old.lastingBytes() < old.liveBytes() && lacksRoom.getAsBoolean()) {
      collectAndCompact(capability, World.DESPERATELY, lacksRoom);
    }
    return kind;
  }

  /** Collects everything, and again for as long as that would compact and more is wanted. */
  private Pause collectAndCompact(Capability capability, int urgency, BooleanSupplier wantsMore) {
    Pause kind = collectEverything(capability, urgency);
    for (int round = 0;
        round < MOST_COMPACTIONS && old.isCompactionDue() && wantsMore.getAsBoolean();
        round++) {
      collectEverything(capability, urgency);
    }
    return kind;
  }

  private Pause collectEverything(Capability capability, int urgency) {
    if (!storage.settings.nonmoving()) {
      stop(capability, World.COLLECT_ALL);
      return Pause.MAJOR;
    }
    // A cycle that is under way keeps what was reachable at its snapshot, so one more is needed.
    long cycle = old.cyclesStarted() + 1;
    while (pauses.exhaustiveCycle() < cycle) {
      awaitCycle(capability, old.cyclesStarted());
      if (pauses.exhaustiveCycle() < cycle) {
        stop(capability, World.COLLECT_ALL | urgency);
      }
    }
    awaitCycle(capability, pauses.exhaustiveCycle());
    return Pause.WAIT;
  }

  private void awaitCycle(Capability capability, long cycle) {
    suspend(capability);
    try {
      storage.cycles.await(cycle);
    } finally {
      resume(capability);
    }
    storage.health.throwIfFailed();
  }

  private @Nullable Pause stop(Capability capability, int request) {
    capability.stopping = true;
    Pause kind = world.stop(request);
    capability.stopping = false;
    storage.health.throwIfFailed();
    return kind;
  }

  long beginPause() {
    storage.observers.pauseBegan();
    return System.nanoTime();
  }

  void report(@Nullable Pause kind, long start) {
    if (kind != null) {
      storage.observers.paused(kind, start, System.nanoTime() - start);
    }
  }

  private void requireRunning(Capability capability) {
    storage.health.throwIfFailed();
    if (!capability.running) {
      throw new IllegalStateException("the mutator has stepped out of the heap, or is closed");
    }
  }
}
