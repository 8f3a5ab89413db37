package dev.gharial.runtime.mutator;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.copying.Nursery;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;
import dev.gharial.runtime.threads.StackGuard;
import org.jspecify.annotations.Nullable;

/** Everything that one mutator needs to run without locks. At most one thread holds it. */
public final class Capability extends Padded {
  public final int index;
  public final Nursery nursery;
  public final RootStack roots;
  public final WriteBarrier barrier;
  public final StackGuard stack = new StackGuard();
  private final Registers own = new Registers();
  public final Workspace workspace;
  public final UpdateRememberedSet updates;

  /** The thread that holds the capability. Guarded by the lock of {@link Attachments}. */
  @Nullable Thread owner;

  /** What to do as the owner loses the capability. Guarded likewise. */
  @Nullable Runnable onDetach;

  /** What to do, on the holder's thread, as it learns that the heap has failed. */
  public Runnable onFailure = () -> {};

  /** Whether some thread is taking the capability from its owner. Guarded likewise. */
  boolean detaching;

  /** Whether the holder has come to a stop, and so keeps nobody waiting. Written by the holder. */
  volatile boolean stopping;

  /** Whether the holder counts as running. Written by the holder. */
  volatile boolean running;

  /** Set by the collector's thread, and cleared by the holder once it has flushed. */
  volatile boolean flushWanted;

  /** The bytes of the large, pinned and compact objects allocated so far. */
  public long outsideBytes;

  /** The bytes of the small ones among them since the latest collection. */
  public long smallOutsideBytes;

  /** Whether collections are to give it a nursery. That of the finalizers waits for the first. */
  public volatile boolean wantsNursery;

  /** How many short waits the holder owes for having outrun the collector. */
  public double owedWaits;

  /** Likewise for foreign memory. */
  public double owedForeignWaits;

  /**
   * Where small pinned arrays go in a heap with no cells: a block that lives while any of them
   * does.
   */
  public final BumpAllocator pinnedBlock = new BumpAllocator();

  public Capability(int index, Workspace workspace, UpdateRememberedSet updates, RootPages pages) {
    this.index = index;
    this.workspace = workspace;
    this.updates = updates;
    nursery = workspace.nursery;
    barrier = new WriteBarrier(workspace.remembered, updates);
    roots = new RootStack(pages, barrier, own, stack);
    workspace.guardWith(stack);
    updates.guardWith(stack);
    nursery.keepIn(own);
  }

  /** Keeps the nursery's cursor and the roots' top in the holder's registers. It is running. */
  public void install(Registers registers) {
    nursery.keepIn(registers);
    roots.keepIn(registers);
  }

  /** Takes them back, as the holder leaves or the heap fails. */
  public void uninstall() {
    install(own);
  }

  /**
   * Starts afresh after a collection. The pinned block was collected like any other, so an array in
   * it is never overlooked for being in a block that is still being filled.
   */
  public void afterCollection(long nurseryBytes, long rememberedEntries) {
    workspace.allowRemembered(rememberedEntries);
    nursery.reset(nurseryBytes);
    pinnedBlock.setRange(0, 0);
    smallOutsideBytes = 0;
  }

  /** Whether a small object outside the nursery takes their sum into another chunk's worth. */
  public boolean startsOutsideChunk(long bytes) {
    return Geometry.segmentOf(outsideBytes) != Geometry.segmentOf(outsideBytes + bytes);
  }

  /** All that these capabilities have allocated so far. */
  public static long allocatedBytes(Capability[] capabilities) {
    long bytes = 0;
    for (Capability capability : capabilities) {
      bytes += capability.nursery.allocatedBytes() + capability.outsideBytes;
    }
    return bytes;
  }

  public boolean isRunning() {
    return running;
  }
}
