package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.runtime.options.CompactionPolicy;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.Arrays;

/**
 * Measures what compaction would gain as the sweep goes, and then chooses the segments to empty.
 *
 * <p>Free cells are no waste if promotion is about to fill them. So a sparse segment counts only
 * once it has been on offer for a whole cycle and not been taken, unless the cycle is a thorough
 * one, which the program has asked for or the heap's limit has forced.
 */
final class Fragmentation {
  private static final double SPARSE = 0.75;

  /**
   * What share of the generation's segments compaction must gain. Half is normally free after a
   * sweep.
   */
  private static final double ROUTINE_SHARE = 0.5;

  private static final double THOROUGH_SHARE = 0.125;
  private static final double DESPERATE_SHARE = 0.01;
  private static final long WORTHWHILE_BYTES = 2 << 20;

  /** Bounds the memory that one cycle's notes take. The rest waits for the next. */
  private static final long MOST_CELLS = 1 << 20;

  /** What a cell's notes take, and so what it needs of the heap's room beside its copy. */
  private static final int NOTE_BYTES_PER_CELL = 64;

  /** The live cells of a segment that is not to be chosen. */
  private static final int NOT_SPARSE = Integer.MAX_VALUE;

  private final CompactionPolicy policy;
  private final SizeClasses classes;
  private final Segments segments;
  private final EvacuationCandidates candidates;
  private final int[] sparseSegments;
  private final long[] sparseCells;
  private Urgency urgency = Urgency.ROUTINE;
  private long allSegments;
  private int sizeClass;
  private long unseen;
  private long cellsLeft;
  private long roomLeft;
  private long gainedBytes;

  Fragmentation(Settings settings, Segments segments, EvacuationCandidates candidates) {
    this.segments = segments;
    this.candidates = candidates;
    policy = settings.get(Flags.COMPACTION);
    classes = settings.get(Flags.SIZE_CLASSES);
    sparseSegments = new int[classes.count()];
    sparseCells = new long[classes.count()];
  }

  void begin(Urgency cycleUrgency) {
    urgency = cycleUrgency;
    allSegments = 0;
    Arrays.fill(sparseSegments, 0);
    Arrays.fill(sparseCells, 0);
  }

  /**
   * Counts a swept segment that is not empty, and returns whether it may be chosen.
   *
   * @param settled whether all of its objects are marked
   * @param unused whether nothing was promoted into it since it was last swept
   */
  boolean add(long segment, int live, boolean settled, boolean unused) {
    int its = Descriptors.sizeClass(segment);
    boolean sparse = live <= SPARSE * classes.cells(its) && (unused || urgency != Urgency.ROUTINE);
    boolean eligible =
        settled
            && !Descriptors.isPinned(segment)
            && (policy == CompactionPolicy.ALWAYS || (sparse && policy == CompactionPolicy.AUTO));
    allSegments++;
    sparseSegments[its] += eligible ? 1 : 0;
    sparseCells[its] += eligible ? live : 0;
    Descriptors.setLiveCells(segment, eligible ? live : NOT_SPARSE);
    return eligible;
  }

  /** Starts to choose, with this much room for copies and notes. */
  void beginChoosing(long roomBytes) {
    long gain = 0;
    for (int each = 0; each < sparseSegments.length; each++) {
      gain += gainOf(each) * Geometry.SEGMENT_BYTES;
    }
    sizeClass = policy == CompactionPolicy.ALWAYS || isWorthwhile(gain) ? -1 : classes.count();
    unseen = 0;
    cellsLeft = MOST_CELLS;
    roomLeft = roomBytes;
    gainedBytes = 0;
  }

  private long gainOf(int each) {
    return sparseSegments[each] - Math.ceilDiv(sparseCells[each], classes.cells(each));
  }

  private boolean isWorthwhile(long bytes) {
    double all = (double) (allSegments * Geometry.SEGMENT_BYTES);
    double least =
        switch (urgency) {
          case ROUTINE -> Math.max(ROUTINE_SHARE * all, (double) WORTHWHILE_BYTES);
          case THOROUGH -> Math.max(THOROUGH_SHARE * all, (double) WORTHWHILE_BYTES);
          case DESPERATE -> DESPERATE_SHARE * all;
        };
    return (double) bytes > least;
  }

  /** Looks at one active segment, and returns whether there may be more to choose. */
  boolean chooseOne() {
    while (unseen == 0) {
      if (++sizeClass >= classes.count() || cellsLeft <= 0 || roomLeft <= 0) {
        return false;
      }
      boolean gains = policy == CompactionPolicy.ALWAYS || gainOf(sizeClass) > 0;
      unseen = gains ? segments.activeCount(sizeClass) : 0;
      // The copies of each class end in a segment that they do not fill.
      roomLeft -= gains && gainedBytes > 0 ? Geometry.SEGMENT_BYTES : 0;
    }
    long segment = segments.takeActive(sizeClass);
    unseen = segment == 0 ? 0 : unseen - 1;
    if (segment != 0) {
      consider(segment);
    }
    return true;
  }

  private void consider(long segment) {
    int live = Descriptors.liveCells(segment);
    if (live == NOT_SPARSE || cellsLeft <= 0 || roomLeft <= 0) {
      segments.activate(segment);
      return;
    }
    long cellBytes = classes.cellBytes(sizeClass);
    cellsLeft -= live;
    roomLeft -= live * (cellBytes + NOTE_BYTES_PER_CELL);
    gainedBytes += Geometry.SEGMENT_BYTES - live * cellBytes;
    candidates.add(segment);
  }

  /** Whether what has been chosen is worth a cycle of its own. */
  boolean isCycleWorthwhile() {
    boolean cutShort = cellsLeft <= 0 || roomLeft <= 0;
    return policy == CompactionPolicy.AUTO
        && gainedBytes > 0
        && (cutShort || isWorthwhile(gainedBytes));
  }
}
