package dev.gharial.runtime.storage;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.profile.Profiler;

/**
 * Pages of root slots: {@code | slots | previous page |}, as large arrays of the oldest generation.
 *
 * <p>A page never moves, and is written with the barrier. So a minor collection looks only at the
 * slots written since the last, the marker traces the rest concurrently, and a pause sees one root
 * for a chain of any length.
 */
public final class RootPages {
  private RootPages() {}

  /** Makes a page whose slots all hold {@code blank}, which is no object. No object moves. */
  public static long create(Storage storage, int slots, long blank, long previous) {
    Generations generations = storage.generations;
    long page;
    try {
      page =
          generations.allocateLarge(
              PointerArrays.cardedBytes(slots + 1), generations.oldestLevel());
    } catch (OutOfBlocksException e) {
      throw storage.exhausted(e);
    }
    PointerArrays.initialize(page, PointerArrays.ARRAY, slots + 1, blank);
    Memory.store(PointerArrays.slot(page, slots), previous);
    Profiler profiler = generations.profiler();
    if (profiler != null) {
      profiler.tableBorn(page);
    }
    return page;
  }

  public static int slots(long page) {
    return PointerArrays.length(page) - 1;
  }

  /** The page before this one, or null. */
  public static long previous(long page) {
    return Memory.load(PointerArrays.slot(page, slots(page)));
  }
}
