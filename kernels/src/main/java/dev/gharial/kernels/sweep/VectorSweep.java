package dev.gharial.kernels.sweep;

import dev.gharial.kernels.memory.Memory;
import java.nio.ByteOrder;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The only class that names the incubator module; it is loaded on first use. */
final class VectorSweep {
  private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;

  private VectorSweep() {}

  static int sweep(long start, long bytes, long keep) {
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
