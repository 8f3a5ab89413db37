package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.junit.jupiter.api.Test;

/** A large array that shrinks gives its end back. */
class ShrinkingTest extends SteppedHeap {
  private static final int LENGTH = 500_000;

  private long usedBytes() {
    return f.heap.storage.blocks.usedBytes();
  }

  @EachCollector
  void youngAndOldArraysKeepOnlyTheBlocksThatTheyNeed(String flags) {
    for (boolean old : new boolean[] {false, true}) {
      with(
          flags + " --poison -AL64m",
          () -> {
            m.collect();
            long before = usedBytes();
            m.push(m.newBytes(8L * LENGTH, (byte) 5));
            m.push(m.newArray(LENGTH, NULL));
            m.shrinkBytes(m.newBytes(LENGTH, (byte) 0), 1);
            if (old) {
              m.collect();
            }
            long box = f.box(3);
            m.setElement(root(1), 999, box);
            m.setElement(root(1), LENGTH - 1, box);
            m.shrinkBytes(root(0), 5000);
            m.shrink(root(1), 1000);
            m.collectMinor();
            assertThat(f.liveBytesAfterCollecting()).isLessThan(32 << 10);
            assertThat(usedBytes() - before).isLessThan(1 << 20);
            assertThat(m.getByte(root(0), 4999)).isEqualTo((byte) 5);
            box = f.box(4);
            m.setElement(root(1), 998, box);
            m.collectMinor();
            assertThat(f.unbox(m.getElement(root(1), 998))).isEqualTo(4);
            assertThat(f.unbox(m.getElement(root(1), 999))).isEqualTo(3);
          });
    }
  }

  @EachCollector
  void pinnedArrayKeepsItsEndForForeignCode(String flags) {
    with(
        flags + " --poison",
        () -> {
          m.push(m.foreignMemory().newPinnedBytes(LENGTH, 8));
          MemorySegment all = m.foreignMemory().segmentOf(root(0)).fill((byte) 5);
          m.shrinkBytes(root(0), 1);
          m.collectMinor();
          m.collect();
          assertThat(all.toArray(ValueLayout.JAVA_BYTE)).hasSize(LENGTH).containsOnly(5);
        });
  }

  @Test
  void arrayThatIsBeingMarkedKeepsItsEndUntilTheCycleIsOver() {
    with(
        "--poison",
        () -> {
          m.push(m.newArray(LENGTH, f.box(1)));
          m.collect();
          f.cycles.setStepSize(1000);
          f.cycles.startMarking();
          f.cycles.step();
          long before = usedBytes();
          m.shrink(root(0), 10);
          m.collectMinor();
          assertThat(usedBytes()).isGreaterThan(before - (1 << 20));
          f.cycles.finish();
          m.collect();
          assertThat(usedBytes()).isLessThan(before - (3 << 20));
        });
  }
}
