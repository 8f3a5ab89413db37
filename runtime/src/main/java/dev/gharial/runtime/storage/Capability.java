package dev.gharial.runtime.storage;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Nursery;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;
import org.jspecify.annotations.Nullable;

/** Everything that one mutator needs to run without locks. At most one thread holds it. */
public final class Capability {
  public final Nursery nursery;
  public final RootStack roots;
  public final WriteBarrier barrier;
  final Workspace workspace;
  final UpdateRememberedSet updates;

  /** The thread that holds the capability. Guarded by the lock of {@link Storage}. */
  @Nullable Thread owner;

  /** Whether the holder counts as running. Written by the holder. */
  volatile boolean running;

  /** Set by the collector's thread, and cleared by the holder once it has flushed. */
  volatile boolean flushWanted;

  /** The bytes of the objects allocated outside the nursery. */
  long largeBytes;

  Capability(BlockAllocator blocks, Workspace workspace, UpdateRememberedSet updates) {
    this.workspace = workspace;
    this.updates = updates;
    nursery = workspace.nursery;
    roots = new RootStack(blocks).withRoom();
    barrier = new WriteBarrier(workspace.remembered, updates);
  }

  public boolean isRunning() {
    return running;
  }
}
