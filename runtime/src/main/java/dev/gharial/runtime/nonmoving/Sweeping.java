package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.Poison;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.tracing.Census;
import java.util.function.LongConsumer;

/**
 * The segments that a cycle has taken over, from the snapshot until each is swept and given back.
 *
 * <h2>Note: every segment is swept in every cycle</h2>
 *
 * <p>The final synchronisation hands over the current and active segments too. So no mark outlives
 * its object by more than a cycle, no stale mark is mistaken for the epoch that comes round again,
 * and a size class that the program has stopped using still gives its memory back.
 */
final class Sweeping {
  final SweepCounts counts;

  private final Segments segments;
  private final EvacuationCandidates candidates;
  private final Fragmentation fragmentation;

  private final SizeClasses classes;
  private final MarkBitmap bitmap;
  private final Sweep kernel;
  private final Census census;

  /**
   * How much of a dead cell is overwritten: all under {@code --poison}, its header under {@code
   * -DS}.
   */
  private final int poisonedBytes;

  private final GroupList unprepared = new GroupList();
  private final GroupList unswept = new GroupList();
  private long survivingBytes;
  private long unsweptCandidates;

  /** How many of the segments still to be swept come from the active lists. They go first. */
  private long unused;

  Sweeping(Settings settings, Segments segments, Compaction compaction, Census census) {
    candidates = compaction.candidates;
    fragmentation = compaction.fragmentation;
    this.census = census;
    this.segments = segments;
    classes = settings.get(Flags.SIZE_CLASSES);
    counts = new SweepCounts(classes.count());
    bitmap = settings.get(Flags.BITMAP);
    kernel = settings.get(Flags.SWEEP);
    int checkedBytes = settings.get(Flags.SANITY) ? Memory.WORD_BYTES : 0;
    poisonedBytes = settings.get(Flags.POISON) ? Integer.MAX_VALUE : checkedBytes;
  }

  static void snapshotCursor(long segment) {
    SnapshotCursors.set(segment, Descriptors.cursor(segment));
  }

  /** Takes the filled segments. Their cursors no longer move, so they are recorded afterwards. */
  void snapshot() {
    segments.moveFilledTo(unprepared);
    survivingBytes = 0;
  }

  /** Records the snapshot cursor of one filled segment, and returns whether there was one. */
  boolean prepareOne() {
    long segment = unprepared.poll();
    if (segment != 0) {
      snapshotCursor(segment);
      unswept.add(segment);
    }
    return segment != 0;
  }

  /**
   * Takes the remaining segments. Active ones go first, since the allocator can use them soonest.
   */
  void begin() {
    counts.clear();
    segments.moveActiveTo(unprepared);
    unused = unprepared.bytes() / Geometry.SEGMENT_BYTES;
    unsweptCandidates = candidates.queue.bytes() / Geometry.SEGMENT_BYTES;
    unprepared.takeAll(unswept);
    segments.moveFilledTo(unprepared);
    unswept.takeAll(unprepared);
  }

  /** Sweeps one segment, and returns whether there was one. */
  boolean sweepOne(int epoch) {
    boolean leaves = unswept.isEmpty();
    if (leaves && unsweptCandidates-- <= 0) {
      return false;
    }
    long segment = leaves ? candidates.queue.poll() : unswept.poll();
    int sizeClass = Descriptors.sizeClass(segment);
    int cellBytes = classes.cellBytes(sizeClass);
    long end = classes.end(segment, sizeClass);
    if (census.recordsDeaths() || poisonedBytes > 0) {
      visitDeadCells(segment, end, cellBytes, epoch);
    }
    int live = kernel.sweep(bitmap, segment, cellBytes, epoch);
    survivingBytes += (long) live * cellBytes;

    // Objects allocated since the snapshot have no marks, and only the cursor protects them.
    boolean settled = Descriptors.cursor(segment) <= Math.max(SnapshotCursors.of(segment), segment);
    boolean wasUnused = unused-- > 0;
    if (settled && live == 0) {
      SnapshotCursors.set(segment, 0);
      segments.release(segment);
    } else if (leaves) {
      Descriptors.setLiveCells(segment, live);
      candidates.queue.add(segment);
    } else {
      boolean choosable = fragmentation.add(segment, live, settled, wasUnused);
      if (settled) {
        Descriptors.setCursor(
            segment, live == classes.cells(sizeClass) && !choosable ? end : segment);
      }
      file(segment, live, Descriptors.cursor(segment) == end);
    }
    return true;
  }

  private void file(long segment, int live, boolean filled) {
    snapshotCursor(segment);
    counts.add(Descriptors.sizeClass(segment), live, filled);
    if (filled) {
      segments.retire(segment);
    } else {
      segments.activate(segment);
    }
  }

  private void visitDeadCells(long segment, long end, int cellBytes, int epoch) {
    for (long cell = segment; cell < end; cell += cellBytes) {
      if (!bitmap.survives(cell, epoch)) {
        if (census.recordsDeaths()) {
          census.swept(cell);
        }
        Poison.fill(cell, Math.min(poisonedBytes, cellBytes));
      }
    }
  }

  /** The bytes of the cells found marked. */
  long survivingBytes() {
    return survivingBytes;
  }

  void forEach(LongConsumer action) {
    unprepared.forEach(action);
    unswept.forEach(action);
  }
}
