package dev.gharial.runtime.mutator;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Generations;

/**
 * Pages of root slots: {@code | slots | previous page |}, as large arrays of the oldest generation.
 *
 * <p>A page never moves, and is written with the barrier. So a minor collection looks only at the
 * slots written since the last, the marker traces the rest concurrently, and a pause sees one root
 * for a chain of any length.
 */
public final class RootPages {
  final BlockAllocator blocks;
  private final Generations generations;

  public RootPages(BlockAllocator blocks, Generations generations) {
    this.blocks = blocks;
    this.generations = generations;
  }

  /** Makes a page whose slots all hold {@code blank}, which is no object. No object moves. */
  public long create(int slots, long blank, long previous) {
    long page = generations.allocateTable(PointerArrays.cardedBytes(slots + 1));
    PointerArrays.initialize(page, PointerArrays.ARRAY, slots + 1, blank);
    Memory.store(PointerArrays.slot(page, slots), previous);
    return page;
  }

  /** A page that no root leads to is freed only once this number has changed. */
  public long majorCollections() {
    return generations.majorCollections();
  }

  public static int slots(long page) {
    return PointerArrays.length(page) - 1;
  }

  /** The page before this one, or null. */
  public static long previous(long page) {
    return Memory.load(PointerArrays.slot(page, slots(page)));
  }
}
