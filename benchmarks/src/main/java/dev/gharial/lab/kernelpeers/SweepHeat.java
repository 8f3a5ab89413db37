package dev.gharial.lab.kernelpeers;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/** Segments in which a random half of the cells have died, swept by the default sweep and by C. */
final class SweepHeat implements Heat {
  private static final MarkBitmap MARKS = MarkBitmap.BYTE;
  private static final int EPOCH = MarkBitmap.otherEpoch(MarkBitmap.FIRST_EPOCH);
  private static final int CELL_BYTES = 32;
  private static final long CELLS_PER_SEGMENT = Geometry.SEGMENT_BYTES / CELL_BYTES;
  private static final long BITMAP_BYTES = MARKS.bytesFor(Geometry.SEGMENT_BYTES);

  private final Sweep kernel = Settings.parse(List.of()).get(Flags.SWEEP);
  private final SegmentPool pool = new SegmentPool();
  private final Agreement agreement = new Agreement();
  private final long[] segments;
  private final long saved;
  private long alive;

  SweepHeat(int cells) {
    segments = new long[(int) Math.ceilDiv(cells, CELLS_PER_SEGMENT)];
    saved =
        pool.blocks().allocateMetadata((int) Geometry.blocksFor(segments.length * BITMAP_BYTES));
    SplittableRandom random = new SplittableRandom(0);
    for (int i = 0; i < segments.length; i++) {
      long segment = pool.take();
      for (long cell = segment; cell < segment + Geometry.SEGMENT_BYTES; cell += CELL_BYTES) {
        boolean survives = random.nextBoolean();
        MARKS.set(cell, survives ? EPOCH : MarkBitmap.otherEpoch(EPOCH));
        alive += survives ? 1 : 0;
      }
      segments[i] = segment;
      Memory.copy(MARKS.locate(segment), saved + i * BITMAP_BYTES, BITMAP_BYTES);
    }
  }

  @Override
  public List<Side> sides(CLibrary library) {
    List<Side> sides = new ArrayList<>();
    sides.add(side("Gharial", Role.DEFAULT, this::sweepAll));
    if (library.isLoaded()) {
      long[] bitmaps = Arrays.stream(segments).map(at -> Memory.BASE + MARKS.locate(at)).toArray();
      long[] job = {library.array(bitmaps), bitmaps.length, BITMAP_BYTES, EPOCH};
      sides.add(side("C, words", Role.PEER, library.bind("sweep_words", job)));
      sides.add(side("C, vectors", Role.PEER, library.bind("sweep_vectors", job)));
    }
    return sides;
  }

  private long sweepAll() {
    long live = 0;
    for (long segment : segments) {
      live += kernel.sweep(MARKS, segment, CELL_BYTES, EPOCH);
    }
    return live;
  }

  private Side side(String name, Role role, LongSupplier sweep) {
    return new Side(name, role, "cell", () -> trial(name, sweep));
  }

  private double trial(String name, LongSupplier sweep) {
    for (int i = 0; i < segments.length; i++) {
      Memory.copy(saved + i * BITMAP_BYTES, MARKS.locate(segments[i]), BITMAP_BYTES);
    }
    long start = System.nanoTime();
    long live = sweep.getAsLong();
    long nanos = System.nanoTime() - start;
    if (live != alive) {
      throw new IllegalStateException("'" + name + "' kept " + live + " cells, not " + alive);
    }
    agreement.check(name, digest());
    return (double) nanos / segments.length / CELLS_PER_SEGMENT;
  }

  private long digest() {
    long digest = 0;
    for (long segment : segments) {
      long bitmap = MARKS.locate(segment);
      for (long offset = 0; offset < BITMAP_BYTES; offset += Memory.WORD_BYTES) {
        digest = Agreement.mix(digest, Memory.load(bitmap + offset));
      }
    }
    return digest;
  }

  @Override
  public void close() {
    pool.close();
  }
}
