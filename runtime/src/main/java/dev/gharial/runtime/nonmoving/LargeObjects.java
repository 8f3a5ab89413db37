package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.tracing.Census;
import java.util.function.LongConsumer;

/**
 * The large objects of the non-moving generation. They are marked in the same bitmap as cells. One
 * that was promoted since the snapshot has no mark, and no snapshot cursor above it, so the marker
 * passes over it and it survives.
 */
final class LargeObjects {
  private final RegionChunks regions;
  private final MarkBitmap bitmap;
  private final GroupList promoted;
  private final GroupList arriving = new GroupList();
  private final GroupList unswept = new GroupList();
  private final GroupList survivors = new GroupList();

  /** Takes large objects from {@code promoted}, which the copying collector fills. */
  LargeObjects(RegionChunks regions, MarkBitmap bitmap, GroupList promoted) {
    this.regions = regions;
    this.bitmap = bitmap;
    this.promoted = promoted;
  }

  void snapshot() {
    unswept.takeAll(survivors);
    arriving.takeAll(promoted);
  }

  /** Brings one newly promoted object into the snapshot, and returns whether there was one. */
  boolean prepareOne(int epoch) {
    long object = arriving.poll();
    if (object != 0) {
      bitmap.set(object, MarkBitmap.otherEpoch(epoch));
      unswept.add(object);
    }
    return object != 0;
  }

  /** Frees or keeps one object, and returns whether there was one. */
  boolean sweepOne(int epoch, Census census) {
    long object = unswept.poll();
    if (object == 0) {
      return false;
    }
    if (bitmap.get(object) == epoch) {
      survivors.add(object);
    } else {
      bitmap.set(object, MarkBitmap.UNMARKED);
      census.swept(object);
      regions.freeLarge(object);
    }
    return true;
  }

  /** Between cycles, those that the last one kept have its mark. */
  GroupList listOf(long object) {
    return bitmap.get(object) == MarkBitmap.UNMARKED ? promoted : survivors;
  }

  long promotedBytes() {
    return promoted.bytes();
  }

  long survivingBytes() {
    return survivors.bytes();
  }

  void forEach(LongConsumer action) {
    arriving.forEach(action);
    unswept.forEach(action);
    survivors.forEach(action);
  }
}
