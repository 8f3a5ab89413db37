package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.blocks.Pager;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.CopyingCollector;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Roots;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.Observers;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.tracing.Participants;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;

/** One heap: its parts, put together, opened and closed. */
public final class Storage implements AutoCloseable {
  public final Settings settings;
  public final Counters counters;
  public final Observers observers = new Observers();
  public final Participants participants = new Participants();
  public final BlockAllocator blocks;
  public final RegionChunks regions;
  public final Generations generations;
  public final CopyingCollector copying;
  public final NonmovingCollector old;
  public final Safepoints safepoints;
  public final Attachments attachments;
  public final Watchdog watchdog;

  /** The blocks of static objects, which their participant adds to. */
  public final GroupList staticSegments = new GroupList();

  /** As {@link #staticSegments}, for static objects that lead to no CAF and are never traced. */
  public final GroupList inertSegments = new GroupList();

  /** Whether finalizers run only while a mutator waits for them, as a replayable run needs. */
  public volatile boolean holdsFinalizers;

  final Health health;
  final Capability[] capabilities;
  final Workspace[] workspaces;
  final GrowthPolicy policy;
  final CyclePacer pacer;
  final Pretenuring pretenuring;
  final Paging paging;
  final Pager pager;
  final World world = new World(this::whileStopped);
  final CycleDriver cycles;
  final IdleCollector idle;

  private final Pauses pauses;
  private final List<Runnable> beforeClosing = new ArrayList<>();
  private Roots[] globalRoots = {};

  /**
   * Until then the heap has no thread, and nobody who could close it if it cannot be put together.
   */
  private volatile boolean opened;

  public Storage(Settings settings, Failures failures) {
    this.settings = settings;
    health = new Health(failures);
    counters = new Counters(settings.get(Flags.GENERATIONS));
    observers.add(counters);
    blocks = new BlockAllocator(settings.nonmoving() ? settings.get(Flags.BITMAP) : null);
    if (settings.get(Flags.POISON)) {
      blocks.enablePoison();
    }
    regions = new RegionChunks(blocks);
    generations = new Generations(blocks, regions, settings.get(Flags.GENERATIONS));
    capabilities = new Capability[settings.get(Flags.CAPABILITIES) + 1];
    workspaces = new Workspace[capabilities.length];
    int top = generations.oldestLevel();
    GroupList promoted = settings.nonmoving() ? generations.large(top) : new GroupList();
    cycles = new CycleDriver(this, settings);
    blocks.onMetadataRefused(this::failForLackOfRoom);
    old =
        new NonmovingCollector(
            settings,
            blocks,
            regions,
            promoted,
            capabilities.length,
            cycles,
            participants,
            observers);
    for (int i = 0; i < capabilities.length; i++) {
      workspaces[i] = new Workspace(settings, blocks, generations, old.allocator(i));
      capabilities[i] = new Capability(this, workspaces[i], old.allocator(i), old.updates(i));
      if (settings.get(Flags.NURSERY_RUN) > 0) {
        capabilities[i].nursery.divide(settings.get(Flags.NURSERY_RUN));
      }
    }
    copying =
        new CopyingCollector(
            settings, blocks, generations, workspaces, this::forEachRoot, participants);
    policy = new GrowthPolicy(settings, blocks, regions, generations, old);
    pacer = new CyclePacer(settings, old, policy.limitBytes());
    pretenuring = new Pretenuring(settings);
    pauses = new Pauses(this);
    idle = new IdleCollector(this);
    safepoints = new Safepoints(this, world, pauses);
    attachments = new Attachments(this);
    watchdog = new Watchdog(this);
    world.watchWith(watchdog::look);
    paging = new Paging(this);
    pager = paging.pager;
    observers.add(paging);
  }

  /**
   * Allocates the nurseries and starts the threads. Roots and participants are added before this,
   * or by the only running mutator.
   */
  public void open() {
    opened = true;
    try {
      paging.fill();
      policy.budgetNurseries();
      pauses.resetNurseries();
    } catch (OutOfBlocksException e) {
      close();
      throw exhausted(e);
    }
    paging.open(policy.budget.isEnabled());
    copying.open();
    cycles.open();
    idle.open();
  }

  public void addRoots(Roots roots) {
    globalRoots = Arrays.copyOf(globalRoots, globalRoots.length + 1);
    globalRoots[globalRoots.length - 1] = roots;
  }

  /** Adds something to do on closing, once the mutators are gone and while the heap still works. */
  public void beforeClosing(Runnable action) {
    beforeClosing.add(action);
  }

  /** Tells the collectors that the heap will hold thunks. The caller is a running mutator. */
  public void enableShortCuts() {
    copying.enableShortCuts(settings.get(Flags.SELECTORS));
    old.enableShortCuts(settings.get(Flags.SELECTORS));
  }

  /** Has every barrier pass over some static objects until the cycle ends. This is in a pause. */
  public void leaveUnmarked(LongPredicate statics) {
    for (Capability capability : capabilities) {
      capability.updates.leaveUnmarked(statics);
    }
  }

  /** A write barrier for participants to use while the mutators are stopped. */
  public WriteBarrier barrierForPauses() {
    return capabilities[0].barrier;
  }

  void forEachRoot(SlotVisitor visitor) {
    for (Capability capability : capabilities) {
      capability.roots.forEachRoot(visitor);
    }
    for (Roots roots : globalRoots) {
      roots.forEachRoot(visitor);
    }
  }

  private Pause whileStopped(int requests) {
    Pause kind = Pause.MINOR;
    try {
      if (health.isSound()) {
        kind = pauses.run(requests);
      }
    } catch (RuntimeException | Error e) {
      cycles.fail(e);
    }
    if (old.phase() != Phase.IDLE) {
      cycles.wake();
    }
    paging.afterPause();
    return kind;
  }

  public boolean isSound() {
    return health.isSound();
  }

  /** What to throw at a mutator whose allocation found the address range full. */
  public RuntimeException exhausted(OutOfBlocksException cause) {
    return health.exhausted(String.valueOf(cause.getMessage()));
  }

  /**
   * As {@link #exhausted}, where the caller cannot back out. A barrier that has set a dirty flag
   * and finds no room for the entry, for one, would lose objects from then on. So the heap fails.
   */
  RuntimeException failForLackOfRoom(OutOfBlocksException cause) {
    cycles.fail(cause);
    if (!opened) {
      blocks.close();
      return exhausted(cause);
    }
    return health.explain(cause);
  }

  public long allocatedBytes() {
    long bytes = 0;
    for (Capability capability : capabilities) {
      bytes += capability.nursery.allocatedBytes() + capability.outsideBytes;
    }
    return bytes;
  }

  /** Ends the threads and gives back the memory. Mutators of live threads must be closed first. */
  @Override
  public void close() {
    if (!attachments.close()) {
      return;
    }
    try {
      idle.close();
      beforeClosing.forEach(Runnable::run);
    } finally {
      cycles.close();
      old.close();
      copying.close();
      paging.close();
      blocks.close();
    }
  }
}
