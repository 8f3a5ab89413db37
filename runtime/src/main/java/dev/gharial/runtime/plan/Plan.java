package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.CopyingCollector;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.mutator.Watchdog;
import dev.gharial.runtime.mutator.World;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.ForeignBytes;
import dev.gharial.runtime.policy.HeapSizing;
import dev.gharial.runtime.policy.NurserySizing;
import dev.gharial.runtime.policy.PauseBudget;
import dev.gharial.runtime.policy.Pretenuring;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.Observers;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.tracing.Roots;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.tracing.WeakProcessor;
import dev.gharial.runtime.verify.HeapParts;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** A way to collect a heap. This class holds what the plans share. */
public abstract sealed class Plan implements AutoCloseable permits CopyingPlan, NonmovingPlan {
  /** Foreign memory may grow by this many times {@code -AL} before it counts as old. */
  private static final int FOREIGN_ALLOWANCES = 4;

  /** What a plan composes. */
  public record Parts(
      Settings settings,
      BlockAllocator blocks,
      RegionChunks regions,
      Generations generations,
      Capability[] capabilities,
      NurserySizing nurseries,
      Roots roots,
      WeakProcessor processors,
      World world,
      Safepoints safepoints,
      Watchdog watchdog,
      Health health,
      Observers observers,
      Counters counters,
      Census census) {
    HeapParts toCheck() {
      return new HeapParts(settings, blocks, generations, workspaces(), roots, processors);
    }

    Workspace[] workspaces() {
      return Arrays.stream(capabilities).map(each -> each.workspace).toArray(Workspace[]::new);
    }
  }

  final Generations generations;
  final Safepoints safepoints;
  final Census census;
  final int top;
  final HeapSizing sizing;
  final PauseBudget budget;
  final Room room;
  final Paging paging;
  final CopyingCollector copier;
  final CollectionLog log;
  final BlockAllocator blocks;
  final RoomQueue queue;
  final Exhaustion exhaustion;
  final ShrunkArrays shrunk;
  final ForeignBytes foreign;

  private final Health health;
  private BooleanSupplier finalizersPending = () -> false;

  Plan(Parts parts, Room.Needs needs) {
    Settings settings = parts.settings;
    generations = parts.generations;
    safepoints = parts.safepoints;
    census = parts.census;
    health = parts.health;
    blocks = parts.blocks;
    top = generations.oldestLevel();
    sizing =
        HeapSizing.of(
            settings.get(Flags.HEAP_SIZING),
            settings.get(Flags.GROWTH),
            settings.get(Flags.MIN_OLD));
    budget = new PauseBudget(settings.get(Flags.PAUSE_TARGET));
    room =
        new Room(
            settings,
            parts.blocks,
            generations,
            parts.capabilities,
            parts.nurseries,
            budget,
            needs);
    queue = new RoomQueue(safepoints, blocks, room);
    shrunk = new ShrunkArrays(blocks);
    exhaustion = new Exhaustion(this, parts);
    foreign =
        new ForeignBytes(
            sizing,
            Math.max(FOREIGN_ALLOWANCES * room.largeAllowanceBytes(), sizing.leastBytes()),
            blocks.limitBytes() / 2);
    paging = new Paging(settings, parts.blocks, room, sizing, health, parts.observers);
    parts.observers.add(paging);
    safepoints.beforeRunningOn(this::restoreSlack);
    copier =
        new CopyingCollector(
            settings,
            parts.blocks,
            generations,
            parts.workspaces(),
            parts.roots,
            parts.processors,
            census);
    log = new CollectionLog(settings, parts.blocks, parts.capabilities, parts.observers);
  }

  public static Plan choose(Parts parts) {
    return parts.settings.nonmoving() ? new NonmovingPlan(parts) : new CopyingPlan(parts);
  }

  /** Does what the {@link World} has stopped for. */
  abstract Pause serve(int requests);

  /** Collects everything that is unreachable now. The caller times the pause. */
  abstract Pause collectEverything(Capability capability);

  /** Does all that it can while room is lacking, and returns the kind of pause. */
  abstract Pause reclaim(Capability capability, long extraBytes);

  /** Takes memory for a small object that no minor collection moves. */
  abstract long allocateSmallInPlace(Capability capability, long bytes, boolean pinned);

  /** The memory that small pinned arrays keep from other uses. */
  abstract long pinnedBytes();

  /** About how long collecting everything would keep the mutators stopped, beyond a minor pause. */
  abstract long expectedStopNanos();

  /** The most elements of a pointer array that is born young. */
  abstract int longestYoungArray();

  abstract Pretenuring pretenuring();

  public abstract ConcurrentCycles cycles();

  public abstract Tracers tracers();

  /** Tells the collectors that the heap will hold thunks. The caller is a running mutator. */
  public void enableShortCuts(boolean selectors) {
    copier.enableShortCuts(selectors);
  }

  /** Sets what tells whether finalizers wait to be run. The heap is not open yet. */
  public final void watchFinalizers(BooleanSupplier pending) {
    finalizersPending = pending;
  }

  /** Whether finalizers are about to free foreign memory, which no collection would hasten. */
  final boolean areFinalizersPending() {
    return finalizersPending.getAsBoolean();
  }

  final boolean isForeignMajorDue() {
    return foreign.isOverHeadroom() && !areFinalizersPending();
  }

  public final RuntimeException exhaustedBetweenSafepoints(OutOfBlocksException cause) {
    return exhaustion.betweenSafepoints(cause);
  }

  /** Allocates the nurseries and starts the threads. */
  public void open() {
    paging.fill();
    blocks.beginPause();
    room.resetNurseries(false, true);
    blocks.endPause();
    paging.open(budget.isEnabled());
    copier.open();
  }

  /** The {@link World.Work} of the heap. */
  public final Pause whileStopped(int requests) {
    Pause kind = Pause.MINOR;
    try {
      blocks.beginPause();
      kind = health.isSound() ? serve(requests) : kind;
      blocks.endPause();
      cycles().afterPause();
      paging.afterPause();
    } catch (RuntimeException | Error e) {
      health.fail(e);
    }
    return kind;
  }

  /** A safepoint: answers whatever the collector and the other mutators have asked for. */
  public final void poll(Capability capability) {
    if (safepoints.isAsked(capability)
        || capability.workspace.remembersTooMuch()
        || blocks.isOverdrawn()) {
      answer(capability);
    }
  }

  private void answer(Capability capability) {
    capability.stack.beforeLongPath();
    safepoints.requireRunning(capability);
    safepoints.flushIfAsked(capability);
    if (capability.workspace.remembersTooMuch()) {
      safepoints.collectMinor(capability);
    } else {
      safepoints.stopIfAsked(capability);
    }
    restoreSlack(capability);
  }

  /** Makes room for what is taken between safepoints. It is no error if there is none. */
  private void restoreSlack(Capability capability) {
    if (!blocks.isOverdrawn()) {
      return;
    }
    queue.enter(capability);
    try {
      if (blocks.isOverdrawn() && !room.has(0)) {
        tryToMakeRoom(capability, 0);
      }
      blocks.forgetOverdraft();
    } finally {
      queue.leave();
    }
  }

  /** Reclaims everything that is unreachable now, and compacts what that leaves sparse. */
  public final void collectAll(Capability capability) {
    safepoints.requireRunning(capability);
    long start = safepoints.beginPause();
    safepoints.report(collectEverything(capability), start);
    paging.afterRequestedCollection();
    restoreSlack(capability);
  }

  /**
   * Collects as little as will make room for a group, or throws once collecting everything has not.
   * The caller is the first in the {@link #queue}.
   */
  final void makeRoom(Capability capability, long groupBytes) {
    if (!tryToMakeRoom(capability, groupBytes)) {
      blocks.forgetOverdraft();
      throw exhaustion.afterCollecting(groupBytes);
    }
  }

  private boolean tryToMakeRoom(Capability capability, long groupBytes) {
    long start = safepoints.beginPause();
    queue.claim(groupBytes);
    Pause kind = safepoints.stop(capability, World.COLLECT);
    safepoints.report(room.has(groupBytes) ? kind : reclaim(capability, groupBytes), start);
    return room.has(groupBytes);
  }

  /** The first phase of every collection. Returns whether it is to take a census. */
  final boolean beginCollection() {
    copier.setMayShare(room.hasForCopiers());
    return census.beginCollection();
  }

  /** The last phase of every collection. */
  final void endCollection(long liveBytes) {
    census.endCollection();
    log.end(liveBytes);
  }

  /** The oldest level from this one down that holds more than so many bytes, or generation 0. */
  final int oldestLevelOver(long bytes, int from) {
    int level = from;
    while (level > Spaces.AGED && generations.bytes(level) <= bytes) {
      level--;
    }
    return level;
  }

  @Override
  public void close() {
    copier.close();
    paging.close();
  }
}
