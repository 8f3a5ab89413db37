package dev.gharial.runtime.copying;

import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.policy.AgingPolicy;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.WorkPool;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.tracing.Roots;
import dev.gharial.runtime.tracing.Tracing;
import dev.gharial.runtime.tracing.WeakProcessor;
import java.util.concurrent.atomic.AtomicBoolean;

/** Collects the nurseries and the generations up to a level, while the mutators are stopped. */
public final class CopyingCollector implements AutoCloseable {
  private final Generations generations;
  private final Workspace[] workspaces;
  private final Roots roots;
  private final WeakProcessor processors;
  private final AgingPolicy aging;

  private final int workers;
  private final int leastParallelLevel;
  private final Work work = new Work();
  private final WorkPool pool;
  private final Tracing tracing;

  /** The remembered sets as they were when the collection began. Guarded by its own lock. */
  private final WordStack remembered;

  private final AtomicBoolean rootsWaiting = new AtomicBoolean();
  private final Census census;
  private boolean mayShare = true;

  /** Makes a collector whose workers use the first {@code -qn} workspaces. */
  public CopyingCollector(
      Settings settings,
      BlockAllocator blocks,
      Generations generations,
      Workspace[] workspaces,
      Roots roots,
      WeakProcessor processors,
      Census census) {
    this.census = census;
    this.generations = generations;
    this.workspaces = workspaces;
    this.roots = roots;
    this.processors = processors;
    aging = new AgingPolicy(settings.get(Flags.AGING));

    workers = settings.get(Flags.COPY_THREADS);
    leastParallelLevel =
        workers > 1
            ? Spaces.levelOfGeneration(settings.get(Flags.PARALLEL_FROM))
            : Spaces.NULL_LEVEL;
    remembered = new WordStack(blocks);
    pool = new WorkPool("copier", workers, work, blocks);
    tracing = new CopyTracing(workspaces[0].evacuator);
  }

  /** Starts the helper threads, so that no pause has to. */
  public void open() {
    if (leastParallelLevel <= generations.oldestLevel()) {
      pool.start();
    }
  }

  /** Makes later collections cut out indirections, and perhaps selectors. */
  public void enableShortCuts(boolean selectors) {
    ShortCuts shared = Evacuator.newShortCuts(selectors);
    for (Workspace workspace : workspaces) {
      workspace.evacuator.setShortCuts(shared);
    }
  }

  /** The collection under way, for weak processors. */
  public Tracing tracing() {
    return tracing;
  }

  /**
   * Collects every level up to {@code oldest}. The caller resets the nurseries.
   *
   * @param promoteAll whether to send every survivor to the oldest generation
   * @param record receives the bytes copied
   */
  public void collect(int oldest, boolean promoteAll, CollectionRecord record) {
    boolean parallel = threadsFor(oldest) > 1;
    int least = promoteAll ? generations.oldestLevel() : Spaces.AGED + (aging.shouldAge() ? 0 : 1);
    for (Workspace workspace : workspaces) {
      workspace.remembered.moveTo(remembered);
      workspace.prepare(
          oldest, least, generations.majorCollections(), parallel, census.copyVisitor());
    }
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      generations.condemn(level);
    }
    processors.beforeCopying(oldest);
    rootsWaiting.set(true);
    if (parallel) {
      pool.run();
    }
    boolean more = true;
    while (more) {
      more = !work.drainSome(0) || processors.stepCopying();
    }
    processors.afterCopying(oldest);
    generations.releaseCondemned();
    finish(oldest, record);
  }

  /** Says whether there is room for several threads to copy. */
  public void setMayShare(boolean value) {
    mayShare = value;
  }

  /** How many threads share a collection of every level up to {@code oldest}. */
  public int threadsFor(int oldest) {
    return mayShare && oldest >= leastParallelLevel && census.copyVisitor() == null ? workers : 1;
  }

  private void finish(int oldest, CollectionRecord record) {
    record.copiedBytes = 0;
    record.mostCopiedBytes = 0;
    record.rememberedEntries = 0;
    long survivedAging = 0;
    long filledBytes = 0;
    for (Workspace workspace : workspaces) {
      filledBytes += workspace.nursery.usedBytes();
      for (int level = Spaces.NURSERY; level <= generations.oldestLevel(); level++) {
        Generations.recordCursor(workspace.evacuator.allocator(level));
      }
      long copied = workspace.evacuator.takeCopiedBytes();
      record.copiedBytes += copied;
      record.rememberedEntries += workspace.scavenger.takeCleanedEntries();
      record.mostCopiedBytes = Math.max(record.mostCopiedBytes, copied);
      survivedAging += workspace.evacuator.takeRecopiedBytes();
    }

    // In a collection of older generations, their survivors would drown those of aging.
    aging.record(
        oldest == Spaces.AGED && record.kind != Pause.COMPACT ? survivedAging : 0,
        generations.chunks(Spaces.AGED).bytes(),
        filledBytes);
  }

  @Override
  public void close() {
    pool.close();
  }

  private final class Work implements WorkPool.Job {
    @Override
    public WordStack stack(int worker) {
      return workspaces[worker].scavenger.work();
    }

    /**
     * Remembered objects go before the roots, so that eager promotion gets to their referents
     * before a root copies them to a younger level.
     */
    @Override
    public boolean drainSome(int worker) {
      Workspace workspace = workspaces[worker];
      if (!workspace.scavenger.drain(Scavenger.DRAIN_BUDGET)) {
        return false;
      }
      if (!rootsWaiting.get()) {
        return !workspace.scavenger.scavengeRemembered(remembered);
      }
      if (!workspace.scavenger.scavengeRemembered(remembered) && rootsWaiting.getAndSet(false)) {
        roots.forEachRoot(workspace.scavengeRoots);
      }
      return false;
    }
  }
}
