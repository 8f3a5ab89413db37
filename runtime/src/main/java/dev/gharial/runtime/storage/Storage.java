package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.blocks.Pager;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Roots;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.Handshakes;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.Daemon;
import dev.gharial.runtime.threads.Waiting;
import dev.gharial.runtime.verify.CheckFailedException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One heap: its parts, its threads, and who is attached to it. */
public final class Storage implements AutoCloseable {
  public final Settings settings;
  public final Counters counters = new Counters();
  public final BlockAllocator blocks;
  public final Generations generations;
  public final NonmovingCollector old;
  public final Safepoints safepoints;

  final Failures failures;
  final Capability[] capabilities;
  final GrowthPolicy policy;
  final Pager pager;

  private final World world = new World(this::whileStopped);
  private final Pauses pauses;

  private final Daemon collectorThread;
  private final Daemon pagerThread;
  private final boolean hasCollectorThread;
  private final Object cycleMonitor = new Object();
  private Roots[] globalRoots = {};
  private boolean closed;

  /** Counts the times that waiters were woken, so that none sleeps through one. */
  private volatile long wakeUps;

  /** What broke the heap. Nothing is collected after that, and every slow path throws. */
  private volatile @Nullable Throwable failure;

  public Storage(Settings settings, Failures failures) {
    this.settings = settings;
    this.failures = failures;
    blocks = new BlockAllocator(settings.nonmoving() ? settings.get(Flags.BITMAP) : null);
    generations = new Generations(blocks, settings.get(Flags.GENERATIONS));
    capabilities = new Capability[settings.get(Flags.CAPABILITIES)];
    int top = generations.oldestLevel();
    GroupList promoted = settings.nonmoving() ? generations.large(top) : new GroupList();
    old =
        new NonmovingCollector(
            settings, blocks, top, promoted, capabilities.length, new Mutators(), counters);
    for (int i = 0; i < capabilities.length; i++) {
      Workspace workspace = new Workspace(settings, blocks, generations, old.allocator(i));
      capabilities[i] = new Capability(blocks, workspace, old.updates(i));
    }
    policy = new GrowthPolicy(settings, blocks, generations, old);
    pauses = new Pauses(this);
    safepoints = new Safepoints(this, world, pauses);
    pager = new Pager(blocks, policy.limitBytes());
    hasCollectorThread = settings.nonmoving() && settings.get(Flags.COLLECTOR_THREAD);
    collectorThread = new Daemon("collector", () -> failure == null && old.step(), this::fail);
    pagerThread = new Daemon("pager", pager::step, this::fail);
  }

  /** Allocates the nurseries and starts the threads. Global roots are added before this. */
  public void open() {
    try {
      if (settings.get(Flags.PREFAULT)) {
        pager.setReserve(policy.allNurseriesBytes() + reserveBytes());
        pager.fill();
        pagerThread.start();
      }
      for (Capability capability : capabilities) {
        capability.nursery.reset(policy.nurseryBytes());
      }
    } catch (OutOfBlocksException e) {
      close();
      throw failures.exhausted("heap exhausted: " + e.getMessage());
    }
    pager.setReserve(settings.get(Flags.PREFAULT) ? reserveBytes() : 0);
    if (hasCollectorThread) {
      collectorThread.start();
    }
  }

  /** Enough for a collection in which the nurseries and what was aged all survive. */
  private long reserveBytes() {
    return 2 * settings.get(Flags.NURSERY) * settings.get(Flags.CAPABILITIES);
  }

  public void addRoots(Roots roots) {
    globalRoots = Arrays.copyOf(globalRoots, globalRoots.length + 1);
    globalRoots[globalRoots.length - 1] = roots;
  }

  void forEachRoot(SlotVisitor visitor) {
    for (Capability capability : capabilities) {
      capability.roots.forEachRoot(visitor);
    }
    for (Roots roots : globalRoots) {
      roots.forEachRoot(visitor);
    }
  }

  /** Gives the calling thread a capability, and makes it a running mutator. */
  public Capability attach() {
    Capability capability = claimCapability();
    safepoints.enter(capability);
    return capability;
  }

  private synchronized Capability claimCapability() {
    if (closed) {
      throw new IllegalStateException("the heap is closed");
    }
    Capability free = null;
    for (Capability capability : capabilities) {
      if (Thread.currentThread().equals(capability.owner)) {
        throw new IllegalStateException("this thread already has a mutator on this heap");
      }
      if (free == null && capability.owner == null) {
        free = capability;
      }
    }
    if (free == null) {
      throw new IllegalStateException(
          "every capability is taken: close a mutator, or raise -N from " + capabilities.length);
    }
    free.owner = Thread.currentThread();
    return free;
  }

  /** Drops a capability's roots and frees it for another thread. */
  public void detach(Capability capability) {
    if (isClosed()) {
      return;
    }
    if (!capability.running) {
      safepoints.enter(capability);
    }
    capability.roots.truncate(0);
    safepoints.leave(capability);
    synchronized (this) {
      capability.owner = null;
    }
  }

  public synchronized boolean isClosed() {
    return closed;
  }

  private Pause whileStopped(int requests) {
    Pause kind = Pause.MINOR;
    try {
      if (failure == null) {
        kind = pauses.run(requests);
      }
    } catch (RuntimeException | Error e) {
      fail(e);
    }
    if (old.phase() != Phase.IDLE) {
      wakeCollector();
    }
    if (pager.hasWork()) {
      pagerThread.wake();
    }
    return kind;
  }

  void wakeCollector() {
    if (hasCollectorThread) {
      collectorThread.wake();
    } else {
      wakeWaiters();
    }
  }

  /** Waits for a cycle to finish, doing its work if no thread does. The caller is not running. */
  void awaitCycle(long cycle) {
    boolean interrupted = false;
    while (failure == null && old.cyclesFinished() < cycle) {
      long seen = wakeUps;
      if (hasCollectorThread || !old.step()) {
        synchronized (cycleMonitor) {
          if (wakeUps == seen && failure == null && old.cyclesFinished() < cycle) {
            interrupted |= Waiting.await(cycleMonitor);
          }
        }
      }
    }
    Waiting.restore(interrupted);
  }

  private void wakeWaiters() {
    synchronized (cycleMonitor) {
      wakeUps = wakeUps + 1;
      cycleMonitor.notifyAll();
    }
  }

  private void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
    wakeWaiters();
  }

  void throwIfFailed() {
    Throwable cause = failure;
    if (cause instanceof OutOfBlocksException) {
      throw failures.exhausted("heap exhausted during a collection: " + cause.getMessage());
    }
    if (cause instanceof CheckFailedException) {
      throw failures.corrupted("heap check failed: " + cause.getMessage(), cause);
    }
    if (cause != null) {
      throw failures.corrupted(
          "the collector failed (--checked finds stale references): " + cause, cause);
    }
  }

  RuntimeException exhausted(long extraBytes) {
    return failures.exhausted(
        "heap exhausted: "
            + counters.totals().liveBytes()
            + " live bytes"
            + (extraBytes == 0 ? "" : " and an object of " + extraBytes)
            + " leave no room to collect within -M"
            + Flag.formatSize(settings.get(Flags.MAX_HEAP))
            + "; raise -M");
  }

  public long allocatedBytes() {
    long bytes = 0;
    for (Capability capability : capabilities) {
      bytes += capability.nursery.allocatedBytes() + capability.largeBytes;
    }
    return bytes;
  }

  /** Ends the threads and gives back the memory. Mutators of live threads must be closed first. */
  @Override
  public void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      for (Capability capability : capabilities) {
        Thread owner = capability.owner;
        if (owner != null && owner.isAlive() && !owner.equals(Thread.currentThread())) {
          throw new IllegalStateException(
              "thread '" + owner.getName() + "' still has a mutator: close that before the heap");
        }
      }
      closed = true;
    }
    collectorThread.close();
    pagerThread.close();
    for (Capability capability : capabilities) {
      capability.running = false;
      capability.nursery.suspend();
      capability.roots.abandon();
    }
    blocks.close();
  }

  /** The mutators, as the non-moving collector sees them. */
  private final class Mutators implements Handshakes {
    @Override
    public void requestFlush() {
      for (Capability capability : capabilities) {
        capability.flushWanted = true;
      }
    }

    @Override
    public boolean isFlushed() {
      for (Capability capability : capabilities) {
        if (capability.flushWanted && capability.running) {
          return false;
        }
      }
      return true;
    }

    @Override
    public void requestSync() {
      world.suggest(World.SYNC);
    }

    @Override
    public void cycleFinished() {
      wakeWaiters();
    }
  }
}
