package dev.gharial.kernels.sweep;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import java.nio.ByteOrder;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** One vector of the bitmap at a time. It is loaded on first use, as is the incubator module. */
final class VectorSweep {
  private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;

  private VectorSweep() {}

  static int sweep(MarkBitmap bitmap, long segment, int epoch) {
    long start = bitmap.locate(segment);
    long bytes = bitmap.bytesFor(Geometry.SEGMENT_BYTES);
    long keep = bitmap.lowBits() * epoch;
    LongVector live = LongVector.zero(SPECIES);
    for (int offset = 0; offset < (int) bytes; offset += SPECIES.vectorByteSize()) {
      long at = start + offset;
      LongVector marks =
          LongVector.fromMemorySegment(SPECIES, Memory.SEGMENT, at, ByteOrder.LITTLE_ENDIAN)
              .and(keep);
      marks.intoMemorySegment(Memory.SEGMENT, at, ByteOrder.LITTLE_ENDIAN);
      live = live.add(marks.lanewise(VectorOperators.BIT_COUNT));
    }
    return (int) live.reduceLanes(VectorOperators.ADD);
  }
}
