package dev.gharial.kernels.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.Scratch;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.mark.MarkBitmap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class SegmentAllocatorProperties {
  /** The largest small object with the default block size. */
  private static final int USUAL_SMALL_WORDS = 409;

  private static final class Source implements SegmentSource {
    final ArrayDeque<Long> active = new ArrayDeque<>();
    final List<Long> retired = new ArrayList<>();
    final long free = Scratch.segment();

    @Override
    public long takeActive(int sizeClass) {
      return active.isEmpty() ? 0 : active.poll();
    }

    @Override
    public long takeFree(int sizeClass) {
      Descriptors.setCursor(free, free);
      return free;
    }

    @Override
    public void retire(long segment) {
      retired.add(segment);
    }
  }

  @Property(tries = 150)
  void handsOutExactlyTheUnmarkedCellsAboveEachCursorAndThenFreshOnes(
      @ForAll MarkBitmap bitmap,
      @ForAll SizeClasses classes,
      @ForAll @IntRange(min = 2, max = USUAL_SMALL_WORDS) int words,
      @ForAll @IntRange(max = 4) int markedQuarters,
      @ForAll long seed) {
    Random random = new Random(seed);
    int sizeClass = classes.classOf(8L * words);
    long cellBytes = classes.cellBytes(sizeClass);
    Source source = new Source();
    List<Long> segments = List.of(Scratch.segment(), Scratch.segment(), source.free);
    List<Long> expected = new ArrayList<>();
    for (long segment : segments.subList(0, 2)) {
      long cursor = segment + random.nextInt(3) * cellBytes;
      Descriptors.setCursor(segment, cursor);
      source.active.add(segment);
      for (long cell = cursor; cell < classes.end(segment, sizeClass); cell += cellBytes) {
        if (random.nextInt(4) < markedQuarters) {
          bitmap.set(cell, 1 + random.nextInt(2));
        } else {
          expected.add(cell);
        }
      }
    }
    expected.addAll(List.of(source.free, source.free + cellBytes));
    SegmentAllocator allocator = new SegmentAllocator(classes, bitmap, source);

    List<Long> cells =
        Stream.generate(() -> allocator.allocate(words)).limit(expected.size()).toList();

    assertThat(cells).isEqualTo(expected).allMatch(cell -> bitmap.get(cell) == MarkBitmap.UNMARKED);
    assertThat(allocator.allocatedBytes()).isEqualTo(cells.size() * cellBytes);
    allocator.retireAll();
    assertThat(allocator.allocatedBytes()).isEqualTo(cells.size() * cellBytes);
    assertThat(source.retired).isEqualTo(segments);
    assertThat(Descriptors.cursor(segments.get(0)))
        .isEqualTo(classes.end(segments.get(0), sizeClass));
    assertThat(Descriptors.cursor(source.free)).isEqualTo(source.free + 2 * cellBytes);
  }
}
