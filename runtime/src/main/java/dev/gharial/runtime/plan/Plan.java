package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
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
import org.jspecify.annotations.Nullable;

/** A way to collect a heap. This class holds what the plans share. */
public abstract sealed class Plan implements AutoCloseable permits CopyingPlan, NonmovingPlan {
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
  private final Health health;
  private final Counters counters;

  Plan(Parts parts, Room.Needs needs) {
    Settings settings = parts.settings;
    generations = parts.generations;
    safepoints = parts.safepoints;
    census = parts.census;
    health = parts.health;
    counters = parts.counters;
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
    paging = new Paging(settings, parts.blocks, room, sizing, health);
    parts.observers.add(paging);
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

  /** Does all that it can while room is lacking. Returns the kind of pause, if it did anything. */
  abstract @Nullable Pause reclaim(Capability capability, long extraBytes);

  /** Takes memory for a small object that no minor collection moves. */
  abstract long allocateSmallInPlace(Capability capability, long bytes);

  /** The most elements of a pointer array that is born young. */
  abstract int longestYoungArray();

  abstract Pretenuring pretenuring();

  public abstract ConcurrentCycles cycles();

  public abstract Tracers tracers();

  /** Tells the collectors that the heap will hold thunks. The caller is a running mutator. */
  public void enableShortCuts(boolean selectors) {
    copier.enableShortCuts(selectors);
  }

  /** Allocates the nurseries and starts the threads. */
  public void open() {
    paging.fill();
    room.resetNurseries(false);
    paging.open(budget.isEnabled());
    copier.open();
  }

  /** The {@link World.Work} of the heap. */
  public final Pause whileStopped(int requests) {
    Pause kind = Pause.MINOR;
    try {
      kind = health.isSound() ? serve(requests) : kind;
    } catch (RuntimeException | Error e) {
      health.fail(e);
    }
    cycles().afterPause();
    paging.afterPause();
    return kind;
  }

  /** A safepoint: answers whatever the collector and the other mutators have asked for. */
  public final void poll(Capability capability) {
    if (safepoints.isAsked(capability) || capability.workspace.remembersTooMuch()) {
      answer(capability);
    }
  }

  private void answer(Capability capability) {
    safepoints.requireRunning(capability);
    safepoints.flushIfAsked(capability);
    if (capability.workspace.remembersTooMuch()) {
      makeRoom(capability, 0);
    } else {
      safepoints.stopIfAsked(capability);
    }
  }

  /** Reclaims everything that is unreachable now, and compacts what that leaves sparse. */
  public final void collectAll(Capability capability) {
    safepoints.requireRunning(capability);
    long start = safepoints.beginPause();
    safepoints.report(collectEverything(capability), start);
    paging.afterRequestedCollection();
  }

  /** Collects as little as will make room, or throws once collecting everything has not. */
  final void makeRoom(Capability capability, long extraBytes) {
    long start = safepoints.beginPause();
    Pause kind = safepoints.stop(capability, World.COLLECT);
    boolean tight = room.isFull() || !room.has(extraBytes);
    Pause longer = tight ? reclaim(capability, extraBytes) : null;
    safepoints.report(longer == null ? kind : longer, start);
    if (tight) {
      if (!room.has(extraBytes)) {
        throw health.exhausted(room.explainLack(counters.totals().liveBytes(), extraBytes));
      }
      room.setFull(false);
    }
  }

  /** The last phase of every collection. */
  final void endCollection(long liveBytes) {
    room.setFull(!room.has(0));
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
