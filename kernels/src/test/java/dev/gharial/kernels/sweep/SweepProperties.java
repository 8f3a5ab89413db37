package dev.gharial.kernels.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.Scratch;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.mark.MarkBitmap;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class SweepProperties {
  @Property(tries = 200)
  void everySweepKeepsAndCountsExactlyTheMarksOfTheEpoch(
      @ForAll MarkBitmap bitmap, @ForAll @IntRange(min = 1, max = 2) int epoch, @ForAll long seed) {
    Random random = new Random(seed);
    int sizeClass = random.nextInt(random.nextBoolean() ? 3 : SizeClasses.DENSE.count());
    int cellBytes = SizeClasses.DENSE.cellBytes(sizeClass);
    int least = random.nextInt(3);
    int[] marks =
        random
            .ints(SizeClasses.DENSE.cells(sizeClass), least, random.nextInt(least, 3) + 1)
            .toArray();
    int[] kept = IntStream.of(marks).map(mark -> mark == epoch ? mark : 0).toArray();
    long segment = Scratch.take(3 * Geometry.SEGMENT_BYTES) + Geometry.SEGMENT_BYTES;
    long[] neighbours = {segment - 16, segment + Geometry.SEGMENT_BYTES};
    bitmap.set(neighbours[0], MarkBitmap.otherEpoch(epoch));
    bitmap.set(neighbours[1], MarkBitmap.otherEpoch(epoch));

    for (Sweep sweep : Sweep.values()) {
      for (int i = 0; i < marks.length; i++) {
        bitmap.set(segment + i * cellBytes, marks[i]);
      }

      int live = sweep.sweep(bitmap, segment, cellBytes, epoch);

      assertThat(live).as("%s", sweep).isEqualTo(IntStream.of(kept).sum() / epoch);
      assertThat(
              IntStream.range(0, marks.length)
                  .map(i -> bitmap.get(segment + i * cellBytes))
                  .toArray())
          .as("%s", sweep)
          .isEqualTo(kept);
      assertThat(bitmap.get(neighbours[0])).isEqualTo(MarkBitmap.otherEpoch(epoch));
      assertThat(bitmap.get(neighbours[1])).isEqualTo(MarkBitmap.otherEpoch(epoch));
    }
  }
}
