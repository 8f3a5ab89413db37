package dev.gharial.runtime.plan;

import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.World;
import dev.gharial.runtime.nonmoving.Compaction;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;
import dev.gharial.runtime.nonmoving.Urgency;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.CyclePacer;
import dev.gharial.runtime.policy.Pretenuring;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.tracing.Roots;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.verify.HeapChecker;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Copies the young generations in pauses, and marks and sweeps the oldest beside the mutators. */
final class NonmovingPlan extends Plan {
  /** A middle generation is collected once it holds this many nurseries. */
  private static final int NURSERIES_PER_MIDDLE_GENERATION = 4;

  /** Other mutators could make new work for ever, so one request compacts this often at most. */
  private static final int MOST_COMPACTIONS = 64;

  final NonmovingCollector old;
  private final Compaction compaction;
  private final CycleDriver cycles;
  private final CyclePacer pacer;
  private final Pretenuring pretenuring;
  private final Workspace[] workspaces;
  private final Roots roots;
  private final @Nullable HeapChecker checker;
  private final LongPredicate survives;
  private final int syncBudget;
  private final LongFunction<@Nullable GroupList> listOf = this::listOf;
  private long snapshotNanos = System.nanoTime();

  /**
   * The latest cycle that began with everything promoted, and so keeps no garbage for being young.
   */
  private volatile long exhaustiveCycle;

  /** The latest of those that would also compact for a small gain. */
  private volatile long desperateCycle;

  /** The latest cycle that began while compaction was due. */
  private volatile long compactingCycle;

  /** What has been asked of the next cycle. A request that comes during one stands until then. */
  private Urgency urgency = Urgency.ROUTINE;

  NonmovingPlan(Parts parts) {
    super(
        parts,
        new Room.Needs(
            /* copiesAgain= */ false,
            parts.settings().get(Flags.SIZE_CLASSES) == SizeClasses.POWERS_OF_TWO,
            parts.settings().get(Flags.SIZE_CLASSES).count()));
    Settings settings = parts.settings();
    workspaces = parts.workspaces();
    roots = parts.roots();
    old =
        new NonmovingCollector(
            settings,
            parts.blocks(),
            parts.regions(),
            generations.large(top),
            Arrays.stream(workspaces).map(each -> each.scavenger).toArray(Scavenger[]::new),
            Arrays.stream(parts.capabilities())
                .map(each -> each.updates)
                .toArray(UpdateRememberedSet[]::new),
            census,
            parts.processors(),
            parts.observers());
    for (int i = 0; i < workspaces.length; i++) {
      workspaces[i].evacuator.promoteInto(old.allocator(i));
    }
    old.onFailure(parts.health()::fail);
    compaction = old.compaction();
    survives = old::survives;
    pacer =
        new CyclePacer(
            sizing,
            settings.get(Flags.PACING),
            room.nurseries.totalBytes(),
            room.capacityBytes(),
            snapshotNanos);
    pretenuring = new Pretenuring(settings.get(Flags.PRETENURING) && top == Spaces.AGED + 1);
    cycles = new CycleDriver(parts, old, pacer, budget, room);
    parts.safepoints().onFlush(cycles::wake);
    parts.health().onFailure(cycles::wakeWaiters);
    checker = settings.get(Flags.SANITY) ? new HeapChecker(parts.toCheck(), old) : null;
    syncBudget = settings.get(Flags.SYNC_BUDGET);
  }

  @Override
  Pause serve(int requests) {
    boolean all = (requests & World.COLLECT_ALL) != 0;
    if (all && urgency != Urgency.DESPERATE) {
      urgency = (requests & World.DESPERATELY) != 0 ? Urgency.DESPERATE : Urgency.THOROUGH;
    }
    Pause kind = Pause.MINOR;
    if (all || (requests & World.COLLECT) != 0) {
      kind = collect(all, (requests & World.START_CYCLE) != 0);
    }
    if ((requests & World.SYNC) != 0) {
      finalSynchronization();
      kind = kind.and(Pause.SYNC);
    }
    if ((requests & World.ACT) != 0) {
      safepoints.runActions(old::whileHeld);
    }
    return kind;
  }

  private Pause collect(boolean all, boolean cycleWanted) {
    boolean counts = beginCollection();
    // The collector's thread may move on at any time, but not out of IDLE or COMPACTING.
    Phase phase = old.phase();
    boolean urgent = urgency != Urgency.ROUTINE;
    if (phase == Phase.IDLE && (urgent || cycleWanted || counts || isCycleDue())) {
      snapshotPause(urgent, counts);
    } else {
      // Promoting at once spares the survivors a second copy.
      boolean promoteAll = all || !room.hasForAging(1);
      if (phase == Phase.COMPACTING) {
        compactionPause(promoteAll);
      } else {
        minorPause(promoteAll ? top - 1 : levelToCopy(), promoteAll);
      }
    }
    endCollection(old.occupiedBytes() + generations.bytesUpTo(top - 1));
    pacer.afterCollection(log.record.endNanos, old.lastingBytes(), old.bytesSinceSnapshot());
    return log.record.kind;
  }

  private boolean isCycleDue() {
    return pacer.isCycleDue(old.lastingBytes(), old.occupiedBytes(), old.lastCycleNanos())
        || compaction.isDue()
        || isForeignMajorDue()
        || !room.has(room.awaitedBytes);
  }

  private void minorPause(int oldest, boolean promoteAll) {
    log.begin(Pause.MINOR, oldest, copier.threadsFor(oldest));
    collectYoung(oldest, promoteAll);
    renewNurseries(false);
    old.flushAll();
  }

  /** A minor collection that also begins a cycle. */
  private void snapshotPause(boolean exhaustive, boolean counts) {
    log.begin(Pause.SNAPSHOT, top, copier.threadsFor(top - 1));
    // What stays young needs room for the snapshot's entries too.
    collectYoung(top - 1, exhaustive || !room.hasForAging(2));
    shrunk.trimAll(listOf);
    renewNurseries(true);
    if (counts) {
      countYoung();
    }
    boolean compacts = compaction.isDue();
    snapshot();
    compactingCycle = compacts ? old.cyclesStarted() : compactingCycle;
    desperateCycle = urgency == Urgency.DESPERATE ? old.cyclesStarted() : desperateCycle;
    if (exhaustive) {
      urgency = Urgency.ROUTINE;
      exhaustiveCycle = old.cyclesStarted();
    }
  }

  /** A minor collection that also empties a few evacuation candidates. */
  private void compactionPause(boolean promoteAll) {
    log.begin(Pause.COMPACT, top - 1, copier.threadsFor(top - 1));
    long filledBytes = room.filledBytes();
    long units =
        compaction.beginStep(cycles.sizes().compactionUnits(), room.forCompaction(filledBytes));
    long nanos = copy(top - 1, promoteAll);
    old.endCompactionStep();
    cycles.afterCompacting(nanos);
    budget.afterCompacting(nanos, units, filledBytes, room.agedBytes());
    renewNurseries(false);
    old.flushAll();
  }

  private void finalSynchronization() {
    if (!old.tryFinishMarking(budget.syncEntries(syncBudget))) {
      return;
    }
    for (Workspace workspace : workspaces) {
      workspace.remembered.retain(survives);
    }
    if (checker != null) {
      checker.checkAfterMarking();
    }
    old.beginSweep();
  }

  private void collectYoung(int oldest, boolean promoteAll) {
    long filledBytes = room.filledBytes();
    long nanos = copy(oldest, promoteAll);
    long copiedBytes = log.record.copiedBytes;
    budget.afterCollection(
        nanos, copiedBytes, log.record.rememberedEntries, filledBytes, room.agedBytes());
    pretenuring.afterCollection(
        promoteAll ? 0 : copiedBytes - room.agedBytes(), filledBytes, room.nurseries.totalBytes());
  }

  /** Returns how long the collection has taken so far. */
  private long copy(int oldest, boolean promoteAll) {
    compaction.beforeCopying();
    copier.collect(oldest, promoteAll, log.record);
    compaction.afterCopying();
    shrunk.trim(listOf);
    return System.nanoTime() - log.record.startNanos;
  }

  private @Nullable GroupList listOf(long largeObject) {
    int level = Spaces.level(largeObject);
    return level < top ? generations.large(level) : old.listOf(largeObject);
  }

  private int levelToCopy() {
    return oldestLevelOver(NURSERIES_PER_MIDDLE_GENERATION * room.nurseries.totalBytes(), top - 1);
  }

  private void renewNurseries(boolean beforeSnapshot) {
    room.afterCollection(
        log.record.copiedBytes, sizing.goalBytes(old.lastingBytes()), levelToCopy());
    room.resetNurseries(compaction.isUnderWay(), true);
    if (checker != null) {
      checker.checkAfterCollection(beforeSnapshot);
    }
  }

  /** The cycle will count the rest. */
  private void countYoung() {
    census.beginCensus(false);
    for (int level = Spaces.AGED; level < top; level++) {
      generations.forEachObject(level, census::count);
    }
  }

  /**
   * Starts a cycle from the roots and from every young object.
   *
   * <p>The collection before it ages objects as usual, and the marker does not enter young ones. So
   * an old object that only a young one refers to must be queued here. See {@code
   * SnapshotBarrierTest}.
   */
  private void snapshot() {
    long youngBytes = 0;
    for (int level = Spaces.AGED; level < top; level++) {
      youngBytes += generations.usedBytes(level);
    }
    long now = log.record.startNanos;
    sizing.afterMajor(
        old.lastingBytes(), old.lastCycleNanos(), old.bytesSinceSnapshot(), now - snapshotNanos);
    snapshotNanos = now;
    pacer.beforeSnapshot(old.occupiedBytes(), old.bytesSinceSnapshot());
    generations.beginMajorCollection();
    foreign.beforeMajor(old.lastingBytes());
    SlotVisitor queue = old.snapshot(youngBytes, urgency);
    roots.forEachRoot(queue);
    for (int level = Spaces.AGED; level < top; level++) {
      generations.forEachPointer(level, queue);
    }
    old.start();
  }

  @Override
  Pause collectEverything(Capability capability) {
    collectAndCompact(capability, 0, () -> true);
    return Pause.WAIT;
  }

  @Override
  Pause reclaim(Capability capability, long extraBytes) {
    cycles.await(capability, old.cyclesStarted());
    if (room.has(extraBytes)) {
      return Pause.WAIT;
    }
    BooleanSupplier lacksRoom = () -> !room.has(extraBytes);
    collectAndCompact(capability, World.DESPERATELY, lacksRoom);
    // A cycle keeps what it cuts out by evaluating selectors, and only the next frees it.
    if (old.lastingBytes() < old.liveBytes() && lacksRoom.getAsBoolean()) {
      collectAndCompact(capability, World.DESPERATELY, lacksRoom);
    }
    return Pause.WAIT;
  }

  /**
   * Collects everything, and again for as long as that would compact and more is wanted. Other
   * threads begin cycles meanwhile: a milder one than was asked for, or the one that compacts.
   */
  private void collectAndCompact(Capability capability, int request, BooleanSupplier wantsMore) {
    int compactions = 0;
    long cycle;
    do {
      // A cycle that is under way keeps what was reachable at its snapshot, so one more is needed.
      cycle = old.cyclesStarted() + 1;
      while (latestCycleFor(request) < cycle) {
        cycles.await(capability, old.cyclesStarted());
        if (latestCycleFor(request) < cycle) {
          safepoints.stop(capability, World.COLLECT_ALL | request);
        }
      }
      cycle = latestCycleFor(request);
      cycles.await(capability, cycle);
    } while (compactions++ < MOST_COMPACTIONS
        && (compaction.isDue() || compactingCycle > cycle)
        && wantsMore.getAsBoolean());
  }

  private long latestCycleFor(int request) {
    return request == World.DESPERATELY ? desperateCycle : exhaustiveCycle;
  }

  @Override
  long allocateSmallInPlace(Capability capability, long bytes, boolean pinned) {
    SegmentAllocator cells =
        pinned ? old.pinnedAllocator(capability.index) : old.allocator(capability.index);
    return cells.allocate((int) bytes / Memory.WORD_BYTES);
  }

  @Override
  long pinnedBytes() {
    return old.pinnedBytes();
  }

  @Override
  long expectedStopNanos() {
    return 0;
  }

  @Override
  int longestYoungArray() {
    return HugeArrays.MAX_YOUNG_LENGTH;
  }

  @Override
  Pretenuring pretenuring() {
    return pretenuring;
  }

  @Override
  public ConcurrentCycles cycles() {
    return cycles;
  }

  @Override
  public Tracers tracers() {
    return new Tracers(top, copier.tracing(), old.tracing(), compaction.relocations());
  }

  @Override
  public void enableShortCuts(boolean selectors) {
    super.enableShortCuts(selectors);
    old.enableShortCuts(selectors);
  }

  @Override
  public void open() {
    super.open();
    cycles.open(budget.isEnabled());
  }

  @Override
  public void close() {
    cycles.close();
    old.close();
    super.close();
  }
}
