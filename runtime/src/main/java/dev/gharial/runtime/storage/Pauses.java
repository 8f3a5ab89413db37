package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.CopyingCollector;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Roots;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.verify.HeapChecker;
import dev.gharial.runtime.verify.HeapParts;
import java.util.List;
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
  private final Counters counters;
  private final Roots roots;
  private final boolean nonmoving;
  private final @Nullable HeapChecker checker;
  private final LongPredicate survives;

  /** Set when the last collection left too little room to go on without collecting everything. */
  private volatile boolean full;

  /** The cycle that the mutators must wait for before they allocate more, or 0. */
  private volatile long outrunCycle;

  /**
   * The latest cycle that began with everything promoted, and so keeps no garbage for being young.
   */
  private volatile long exhaustiveCycle;

  private boolean exhaustiveCycleWanted;

  Pauses(Storage storage) {
    capabilities = storage.capabilities;
    generations = storage.generations;
    old = storage.old;
    policy = storage.policy;
    counters = storage.counters;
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

  long outrunCycle() {
    return outrunCycle;
  }

  Pause run(int requests) {
    Pause kind = Pause.MINOR;
    if ((requests & (World.COLLECT | World.COLLECT_ALL)) != 0) {
      kind = collect((requests & World.COLLECT_ALL) != 0, (requests & World.START_CYCLE) != 0);
    }
    if ((requests & World.SYNC) != 0) {
      synchronize();
      kind = kind.and(Pause.SYNC);
    }
    return kind;
  }

  private Pause collect(boolean allWanted, boolean cycleWanted) {
    // A request that comes during a cycle stands until the next one can start.
    exhaustiveCycleWanted |= allWanted && nonmoving;
    boolean all = allWanted || (exhaustiveCycleWanted && old.phase() == Phase.IDLE);
    int top = generations.oldestLevel();
    boolean startsCycle =
        nonmoving && old.phase() == Phase.IDLE && (all || cycleWanted || policy.isCycleDue());
    int oldest = all || startsCycle ? top - (nonmoving ? 1 : 0) : policy.levelToCopy();
    long copied = copying.collect(oldest, all);
    counters.addCopied(copied);
    if (oldest == top) {
      long live = copied + largeBytes(top) + regions.heldBytes();
      policy.afterCopyingAll(live);
      counters.addMajor(live);
    } else {
      counters.addMinor();
    }
    resetNurseries();
    if (checker != null) {
      checker.checkAfterCollection(startsCycle);
    }
    if (startsCycle) {
      snapshot();
      if (all) {
        exhaustiveCycleWanted = false;
        exhaustiveCycle = old.cyclesStarted();
      }
    } else {
      old.flushAll();
    }
    full = !policy.hasRoom(0);
    outrunCycle = policy.isCycleOutrun() ? old.cyclesStarted() : 0;
    return oldest == top ? Pause.MAJOR : startsCycle ? Pause.SNAPSHOT : Pause.MINOR;
  }

  void resetNurseries() {
    int last = capabilities.length - 1;
    for (int i = 0; i < last; i++) {
      capabilities[i].afterCollection(policy.nurseryBytes());
    }
    capabilities[last].afterCollection(capabilities[last].nursery.chunks().bytes());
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
    policy.beforeSnapshot();
    SlotVisitor queue = old.snapshot(youngBytes);
    roots.forEachRoot(queue);
    for (int level = Spaces.AGED; level < top; level++) {
      generations.forEachPointer(level, queue);
    }
    old.start();
  }

  private void synchronize() {
    if (!old.tryFinishMarking()) {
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
