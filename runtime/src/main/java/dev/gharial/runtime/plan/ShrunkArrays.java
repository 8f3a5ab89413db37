package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The large arrays whose ends are no longer used. Those go back in a pause, just after a copying
 * collection, because an array's cards must move and a marker may be reading its old length.
 *
 * <p>An entry never leads to reused memory. A young array is dealt with at the next collection. An
 * old one was reachable when it shrank, so it outlives any cycle under way, and is dealt with
 * before the next snapshot.
 */
final class ShrunkArrays {
  private final BlockAllocator blocks;
  private final WordStack arrays;
  private final WordStack waiting;

  ShrunkArrays(BlockAllocator blocks) {
    this.blocks = blocks;
    arrays = new WordStack(blocks);
    waiting = new WordStack(blocks);
  }

  /** Hears that an array has shrunk. Foreign code may still hold all of a pinned one. */
  void add(long array) {
    long header = Memory.load(array);
    if ((Spaces.of(array) & Spaces.IMMOVABLE) != 0
        && (header & Header.FIXED) == 0
        && !Header.is(header, ClosureType.PINNED_BYTES)
        && neededBlocks(array) < Descriptors.blocks(array)) {
      addOnce(array);
    }
  }

  private synchronized void addOnce(long array) {
    if (!Descriptors.isShrunk(array)) {
      arrays.push(array);
      Descriptors.setShrunk(array, true);
    }
  }

  private static int neededBlocks(long array) {
    return (int) Geometry.blocksFor(Closures.neededBytes(array));
  }

  /**
   * Frees their ends.
   *
   * @param lists gives the list that an array is in, or null if it must wait for a cycle to end
   */
  void trim(LongFunction<@Nullable GroupList> lists) {
    for (long array = arrays.pop(); array != 0; array = arrays.pop()) {
      if (Spaces.of(array) == Spaces.NONE) {
        continue;
      }
      GroupList list = lists.apply(array);
      if (list == null) {
        waiting.push(array);
      } else {
        trim(array, list);
      }
    }
  }

  /** As {@link #trim(LongFunction)}, with those that had to wait. No cycle is under way. */
  void trimAll(LongFunction<@Nullable GroupList> lists) {
    arrays.takeAll(waiting);
    trim(lists);
  }

  private void trim(long array, GroupList list) {
    int kept = neededBlocks(array);
    if (PointerArrays.hasCards(Memory.load(array))) {
      PointerArrays.trimCapacity(array);
    }
    list.shorten(Descriptors.blocks(array) - kept);
    Descriptors.setShrunk(array, false);
    blocks.freeTail(array, kept);
  }
}
