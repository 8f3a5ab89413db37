package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.WriteBarrier;

/**
 * Makes one mutator's longest pointer arrays under the non-moving collector. A young array is
 * scanned whole in a pause, so these are born in the oldest generation.
 *
 * <p>An array is filled in pieces with a safepoint after each. Its length covers only what has been
 * filled, so a collector that meets it meanwhile sees an array that has been shrunk.
 */
public final class HugeArrays {
  /** The most elements of an array that is born young: 256 KiB. */
  public static final int MAX_YOUNG_LENGTH = 1 << 15;

  private static final int PIECE_LENGTH = 1 << 13;

  /** Enough to promote a young element with two generations, even without eager promotion. */
  private static final int MOST_COLLECTIONS = 2;

  private final Plan plan;
  private final Allocator allocator;
  private final Capability capability;

  HugeArrays(Plan plan, Allocator allocator, Capability capability) {
    this.plan = plan;
    this.allocator = allocator;
    this.capability = capability;
  }

  public boolean isHuge(int length) {
    return length > plan.longestYoungArray();
  }

  /** Makes an array with cards, full of what a root holds. The caller pops any roots above that. */
  public long create(long header, int length, int elementRoot) {
    long array = allocator.allocateOld(capability, PointerArrays.cardedBytes(length));
    PointerArrays.initializeEmpty(array, header, length);
    capability.roots.push(array);
    int collections = 0;
    for (int filled = 0; filled < length; ) {
      int end = filled + Math.min(PIECE_LENGTH, length - filled);
      long element = capability.roots.get(elementRoot);
      PointerArrays.extend(array, end);
      if (element != Refs.NULL) {
        fill(array, filled, end, element);
      }
      filled = end;
      // A young element would dirty every card. Once it is promoted, the rest stay clean.
      if (Spaces.level(element) < plan.top
          && isHuge(length - end)
          && collections < MOST_COLLECTIONS) {
        collections++;
        plan.safepoints.collectMinor(capability);
      } else {
        plan.poll(capability);
      }
    }
    return array;
  }

  private void fill(long array, int from, int end, long element) {
    WriteBarrier barrier = capability.barrier;
    for (int i = from; i < end; i++) {
      barrier.write(array, PointerArrays.slot(array, i), i, element);
    }
  }
}
