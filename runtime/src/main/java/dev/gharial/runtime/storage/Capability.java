package dev.gharial.runtime.storage;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.copying.Nursery;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;
import org.jspecify.annotations.Nullable;

/** Everything that one mutator needs to run without locks. At most one thread holds it. */
public final class Capability extends Padded {
  public final Nursery nursery;
  public final RootStack roots;
  public final WriteBarrier barrier;
  private final Registers own = new Registers();
  final Workspace workspace;
  final UpdateRememberedSet updates;

  /** The thread that holds the capability. Guarded by the lock of {@link Attachments}. */
  @Nullable Thread owner;

  /** What to do as the owner loses the capability. Guarded likewise. */
  @Nullable Runnable onDetach;

  /** Whether some thread is taking the capability from its owner. Guarded likewise. */
  boolean detaching;

  /** Whether the holder has come to a stop, and so keeps nobody waiting. Written by the holder. */
  volatile boolean stopping;

  /** Whether the holder counts as running. Written by the holder. */
  volatile boolean running;

  /** Set by the collector's thread, and cleared by the holder once it has flushed. */
  volatile boolean flushWanted;

  /** The bytes of the large, pinned and compact objects allocated so far. */
  long outsideBytes;

  /** The bytes of the small ones among them since the latest collection. */
  long smallOutsideBytes;

  /** How many short waits the holder owes for having outrun the collector. */
  double owedWaits;

  /** Where small pinned arrays go under the non-moving collector. */
  final SegmentAllocator segments;

  /** Where they go under the copying collector: a block that lives while any of them does. */
  final BumpAllocator pinnedBlock = new BumpAllocator();

  Capability(
      Storage storage,
      Workspace workspace,
      SegmentAllocator segments,
      UpdateRememberedSet updates) {
    this.segments = segments;
    this.workspace = workspace;
    this.updates = updates;
    nursery = workspace.nursery;
    barrier = new WriteBarrier(workspace.remembered, updates);
    roots = new RootStack(storage, barrier, own);
    nursery.keepIn(own);
  }

  /** Keeps the nursery's cursor and the roots' top in the holder's registers. It is running. */
  public void install(Registers registers) {
    nursery.keepIn(registers);
    roots.keepIn(registers);
  }

  /** Takes them back, as the holder leaves. */
  void uninstall() {
    install(own);
  }

  /**
   * Starts afresh after a collection. The pinned block was collected like any other, so an array in
   * it is never overlooked for being in a block that is still being filled.
   */
  void afterCollection(long nurseryBytes, long rememberedEntries) {
    workspace.allowRemembered(rememberedEntries);
    nursery.reset(nurseryBytes);
    pinnedBlock.setRange(0, 0);
    smallOutsideBytes = 0;
  }

  /** Whether a small object outside the nursery takes their sum into another chunk's worth. */
  boolean startsOutsideChunk(long bytes) {
    return Geometry.segmentOf(outsideBytes) != Geometry.segmentOf(outsideBytes + bytes);
  }

  public boolean isRunning() {
    return running;
  }
}
