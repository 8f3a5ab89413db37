package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Usage;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.CopyingCollector;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Roots;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.LeavingSegments;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.nonmoving.Urgency;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.telemetry.Residency;
import dev.gharial.runtime.verify.HeapChecker;
import dev.gharial.runtime.verify.HeapParts;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** What is done while the mutators are stopped. */
final class Pauses {
  private final Capability[] capabilities;
  private final Generations generations;
  private final CopyingCollector copying;
  private final NonmovingCollector old;
  private final GrowthPolicy policy;
  private final RegionChunks regions;
  private final Storage storage;
  private final boolean timesCpu;
  private final CollectionRecord record = new CollectionRecord();
  private final Residency residency = new Residency();
  private final Queue<Runnable> actions = new ConcurrentLinkedQueue<>();
  private final Roots roots;
  private final boolean nonmoving;
  private final @Nullable HeapChecker checker;
  private final LongPredicate survives;

  /** Set when the last collection left too little room to go on without collecting everything. */
  private volatile boolean full;

  /**
   * The latest cycle that began with everything promoted, and so keeps no garbage for being young.
   */
  private volatile long exhaustiveCycle;

  /** What has been asked of the next cycle. A request that comes during one stands until then. */
  private Urgency urgency = Urgency.ROUTINE;

  Pauses(Storage storage) {
    capabilities = storage.capabilities;
    generations = storage.generations;
    old = storage.old;
    policy = storage.policy;
    this.storage = storage;
    timesCpu = ReportFlags.timesCpu(storage.settings);
    roots = storage::forEachRoot;
    nonmoving = storage.settings.nonmoving();
    survives = old::survives;
    copying = storage.copying;
    regions = storage.regions;
    checker =
        storage.settings.get(Flags.SANITY)
            ? new HeapChecker(
                new HeapParts(
                    storage.settings,
                    storage.blocks,
                    generations,
                    storage.workspaces,
                    old,
                    List.of(storage.staticSegments, storage.inertSegments),
                    roots,
                    storage.participants))
            : null;
  }

  boolean isFull() {
    return full;
  }

  void setFull(boolean value) {
    full = value;
  }

  long exhaustiveCycle() {
    return exhaustiveCycle;
  }

  /** Leaves an action, which does not throw, for the next stop. */
  void runWhileStopped(Runnable action) {
    actions.add(action);
  }

  Pause run(int requests) {
    Pause kind = Pause.MINOR;
    if ((requests & (World.COLLECT | World.COLLECT_ALL)) != 0) {
      if ((requests & World.COLLECT_ALL) != 0 && nonmoving && urgency != Urgency.DESPERATE) {
        urgency = (requests & World.DESPERATELY) != 0 ? Urgency.DESPERATE : Urgency.THOROUGH;
      }
      kind = collect((requests & World.COLLECT_ALL) != 0, (requests & World.START_CYCLE) != 0);
    }
    if ((requests & World.SYNC) != 0) {
      synchronize();
      kind = kind.and(Pause.SYNC);
    }
    while ((requests & World.ACT) != 0 && !actions.isEmpty()) {
      old.whileHeld(actions.remove());
    }
    return kind;
  }

  private Pause collect(boolean allWanted, boolean cycleWanted) {
    // The collector's thread may move on at any time, but not out of these two phases.
    boolean idle = old.phase() == Phase.IDLE;
    boolean compacts = old.phase() == Phase.COMPACTING;
    boolean all = allWanted || (urgency != Urgency.ROUTINE && idle);
    int top = generations.oldestLevel();
    Profiler profiler = generations.profiler();
    boolean census = profiler != null && profiler.beginCollection() && idle;
    boolean startsCycle =
        nonmoving && idle && (all || cycleWanted || census || storage.pacer.isCycleDue());
    if (profiler != null && census && !nonmoving) {
      profiler.beginCensus();
    }
    int oldest =
        all || startsCycle || census || compacts ? top - (nonmoving ? 1 : 0) : policy.levelToCopy();
    beginRecord(oldest, startsCycle, compacts);
    copy(oldest, all, compacts);
    policy.afterCollection(record.copiedBytes);
    resetNurseries();
    if (checker != null) {
      checker.checkAfterCollection(startsCycle);
    }
    if (profiler != null && census) {
      continueCensus(profiler);
    }
    if (startsCycle) {
      snapshot();
      if (all) {
        urgency = Urgency.ROUTINE;
        exhaustiveCycle = old.cyclesStarted();
      }
    } else {
      old.flushAll();
    }
    full = !policy.hasRoom(0);

    if (profiler != null) {
      profiler.endCollection();
    }
    endRecord();
    storage.pacer.afterCollection(record.endNanos);
    return record.kind;
  }

  /** Copies, with a step of compaction if one is due, and tells the budget how long that took. */
  private void copy(int oldest, boolean all, boolean compacts) {
    LeavingSegments leaving = old.leaving();
    long filledBytes = 0;
    for (Workspace workspace : storage.workspaces) {
      workspace.scavenger.setCrossings(leaving.isNoting() ? workspace.crossings : null);
      filledBytes += workspace.nursery.usedBytes();
    }
    long units =
        compacts
            ? old.compaction()
                .beginStep(
                    storage.workspaces[0].scavenger,
                    old.stepByHand() == 0 ? policy.budget.compactionUnits() : old.stepByHand(),
                    policy.compactionRoomBytes(filledBytes))
            : 0;
    copying.collect(oldest, all, record);
    for (int i = 0; leaving.isNoting() && i < storage.workspaces.length; i++) {
      leaving.accept(storage.workspaces[i].crossings);
    }
    long now = System.nanoTime();
    long agedBytes = generations.chunks(Spaces.AGED).bytes();
    if (compacts) {
      old.endCompactionStep();
      storage.cycles.afterCompacting(record.startNanos, now);
      policy.budget.afterCompacting(now - record.startNanos, units, filledBytes, agedBytes);
    } else if (oldest == generations.oldestLevel()) {
      measureResidency();
    } else {
      policy.budget.afterCollection(
          now - record.startNanos,
          record.copiedBytes,
          record.rememberedEntries,
          filledBytes,
          agedBytes);
      storage.pretenuring.afterCollection(
          all ? 0 : record.copiedBytes - agedBytes, filledBytes, policy.allNurseriesBytes());
    }
  }

  /** A major collection has counted everything. A cycle will count all but the young objects. */
  private void continueCensus(Profiler profiler) {
    if (!nonmoving) {
      profiler.endCensus();
      return;
    }
    profiler.beginCensus();
    for (int level = Spaces.AGED; level < generations.oldestLevel(); level++) {
      generations.forEachObject(level, profiler::count);
    }
  }

  private void beginRecord(int oldest, boolean startsCycle, boolean compacts) {
    int top = generations.oldestLevel();
    Pause minor = compacts ? Pause.COMPACT : Pause.MINOR;
    record.kind = oldest == top ? Pause.MAJOR : startsCycle ? Pause.SNAPSHOT : minor;
    record.generation = (startsCycle ? top : oldest) - Spaces.AGED;
    record.threads = copying.threadsFor(oldest);
    storage.observers.collectionBegan();
    record.startNanos = System.nanoTime();
    record.cpuNanos = cpuNanos();
  }

  private long cpuNanos() {
    return !timesCpu ? 0 : record.threads > 1 ? Usage.processCpuNanos() : Usage.threadCpuNanos();
  }

  private void endRecord() {
    record.allocatedBytes = storage.allocatedBytes();
    record.liveBytes = record.kind == Pause.MAJOR ? residency.liveBytes : occupiedBytes();
    record.heapBytes = storage.blocks.footprintBytes();
    record.freeBytes = storage.blocks.freeBytes();
    record.cpuNanos = cpuNanos() - record.cpuNanos;
    record.endNanos = System.nanoTime();
    storage.observers.collected(record);
    if (record.kind == Pause.MAJOR) {
      storage.observers.majorEnded(residency);
    }
  }

  private long occupiedBytes() {
    long bytes = nonmoving ? old.occupiedBytes() : regions.heldBytes();
    for (int level = Spaces.AGED;
        level <= generations.oldestLevel() - (nonmoving ? 1 : 0);
        level++) {
      bytes += generations.bytes(level);
    }
    return bytes;
  }

  private void measureResidency() {
    residency.largeBytes = largeBytes(generations.oldestLevel());
    residency.compactBytes = regions.heldBytes();
    residency.liveBytes = record.copiedBytes + residency.largeBytes + residency.compactBytes;
    residency.slopBytes = generations.copyableBytes() - record.copiedBytes;
    policy.afterCopyingAll(residency.liveBytes);
  }

  void resetNurseries() {
    int last = capabilities.length - 1;
    for (int i = 0; i < last; i++) {
      capabilities[i].afterCollection(policy.nurseryBytes(), policy.rememberedEntries());
    }
    capabilities[last].afterCollection(
        Math.min(capabilities[last].nursery.chunks().bytes(), policy.nurseryBytes()),
        policy.rememberedEntries());
  }

  private long largeBytes(int oldest) {
    long bytes = 0;
    for (int level = Spaces.AGED; level <= oldest; level++) {
      bytes += generations.large(level).bytes();
    }
    return bytes;
  }

  /**
   * Starts a cycle from the roots and from every young object.
   *
   * <p>The collection before it ages objects as usual, and the marker does not enter young ones. So
   * an old object that only a young one refers to must be queued here. See {@code
   * SnapshotBarrierTest}.
   */
  private void snapshot() {
    int top = generations.oldestLevel();
    long youngBytes = 0;
    for (int level = Spaces.AGED; level < top; level++) {
      youngBytes += generations.usedBytes(level);
    }
    storage.pacer.beforeSnapshot();
    SlotVisitor queue = old.snapshot(youngBytes, urgency);
    roots.forEachRoot(queue);
    for (int level = Spaces.AGED; level < top; level++) {
      generations.forEachPointer(level, queue);
    }
    old.start();
  }

  private void synchronize() {
    if (!old.tryFinishMarking(policy.budget.syncEntries(storage.settings.get(Flags.SYNC_BUDGET)))) {
      return;
    }
    for (Capability capability : capabilities) {
      capability.workspace.remembered.retain(survives);
    }
    if (checker != null) {
      checker.checkAfterMarking();
    }
    old.beginSweep();
  }
}
