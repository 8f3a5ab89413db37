package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.Mutator.NULL;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Stable pointers and stable names. */
class StableReferenceTest extends SteppedHeap {
  private int comparisons;

  @EachCollector
  void stablePointerHoldsItsObjectUntilFreedYoungOrOld(String flags) {
    for (boolean old : new boolean[] {false, true}) {
      with(
          flags,
          () -> {
            StableReferences stable = m.stableReferences();
            long pointer = stable.newPointer(f.list(50));
            int watcher = m.push(m.weakPointers().create(stable.get(pointer), stable.get(pointer)));
            if (old) {
              m.collectMinor();
              m.collect();
            }
            assertThat(f.lengthOf(stable.get(pointer))).isEqualTo(50);
            stable.free(pointer);
            if (old) {
              m.collect();
            } else {
              m.collectMinor();
            }
            assertThat(m.weakPointers().get(root(watcher))).isEqualTo(NULL);
            assertThat(stable.newPointer(NULL)).isEqualTo(pointer);
          });
    }
  }

  @Test
  void stablePointersCreatedDuringAMarkHoldOldAndYoungObjects() {
    with(
        "",
        () -> {
          m.push(f.list(50));
          m.collect();
          f.cycles.startMarking();
          long old = m.stableReferences().newPointer(m.pop());
          long[] young = new long[5000];
          Arrays.setAll(young, i -> m.stableReferences().newPointer(f.box(i)));
          m.collectMinor();
          f.cycles.finish();
          m.collect();
          assertThat(f.lengthOf(m.stableReferences().get(old))).isEqualTo(50);
          for (int i = 0; i < young.length; i++) {
            assertThat(f.unbox(m.stableReferences().get(young[i]))).isEqualTo(i);
          }
        });
  }

  @Test
  void objectFetchedFromAStablePointerThatIsFreedDuringAMarkSurvives() {
    with(
        "",
        () -> {
          long pointer = m.stableReferences().newPointer(f.list(50));
          m.collect();
          f.cycles.startMarking();
          m.push(m.stableReferences().get(pointer));
          m.stableReferences().free(pointer);
          f.cycles.finish();
          assertThat(f.lengthOf(m.pop())).isEqualTo(50);
        });
  }

  @EachCollector
  void stablePointersMakeARoundTripThroughQsort(String flags) {
    MethodHandle qsort =
        NativeProbe.libc(
            "qsort", FunctionDescriptor.ofVoid(ADDRESS, JAVA_LONG, JAVA_LONG, ADDRESS));
    MemorySegment compare =
        NativeProbe.upcall(
            this,
            "compare",
            FunctionDescriptor.of(
                JAVA_INT,
                ADDRESS.withTargetLayout(JAVA_LONG),
                ADDRESS.withTargetLayout(JAVA_LONG)));
    with(
        flags,
        () -> {
          int array = m.push(m.foreignMemory().newPinnedBytes(8 * Long.BYTES, Long.BYTES));
          MemorySegment pointers = m.foreignMemory().segmentOf(root(array));
          for (int i = 0; i < 8; i++) {
            pointers.setAtIndex(JAVA_LONG, i, m.stableReferences().newPointer(f.box(i * 5 % 8)));
          }
          m.stepOut();
          qsort.invokeExact(pointers, 8L, (long) Long.BYTES, compare);
          m.stepIn();
          assertThat(comparisons).isGreaterThanOrEqualTo(7);
          for (int i = 0; i < 8; i++) {
            assertThat(f.unbox(m.stableReferences().get(pointers.getAtIndex(JAVA_LONG, i))))
                .isEqualTo(i);
          }
        });
  }

  /** Called from C. It moves the objects before it compares them. */
  int compare(MemorySegment left, MemorySegment right) {
    m.stepIn();
    try {
      if (comparisons++ % 4 == 3) {
        m.collect();
      } else {
        m.collectMinor();
      }
      return Long.compare(
          f.unbox(m.stableReferences().get(left.get(JAVA_LONG, 0))),
          f.unbox(m.stableReferences().get(right.get(JAVA_LONG, 0))));
    } finally {
      m.stepOut();
    }
  }

  @EachCollector
  void eachObjectKeepsItsOwnNameAsItMoves(String flags) {
    with(
        flags,
        () -> {
          m.push(m.newArray(5000, NULL));
          m.push(m.foreignMemory().newPinnedBytes(8, 8));
          m.push(m.foreignMemory().newPinnedBytes(8, 8));
          m.push(m.staticObjects().construct(BOX, 1));
          long region = root(m.push(m.compactRegions().create()));
          m.push(m.compactRegions().add(region, f.box(1)));
          m.collect();
          for (int i = 0; i < 500; i++) {
            m.push(f.box(1));
          }
          int count = m.rootCount();
          Set<Long> numbers = new HashSet<>();
          for (int i = 0; i < count; i++) {
            numbers.add(m.stableReferences().numberOf(root(m.push(nameOf(i)))));
          }
          assertThat(numbers).hasSize(count);
          for (Runnable collect :
              List.<Runnable>of(m::collectMinor, m::collectMinor, m::collect, m::collect)) {
            collect.run();
            for (int i = 0; i < count; i++) {
              assertThat(nameOf(i)).isEqualTo(root(count + i));
            }
          }
        });
  }

  @EachCollector
  void nameDoesNotKeepItsObjectNorPassToAnother(String flags) {
    with(
        flags,
        () -> {
          int object = m.push(f.list(1000));
          int name = m.push(nameOf(object));
          m.collect();
          m.setRoot(object, NULL);
          assertThat(f.liveBytesAfterCollecting()).isLessThan(100);
          m.setRoot(object, f.list(1000));
          m.collect();
          assertThat(nameOf(object)).isNotEqualTo(root(name));
        });
  }

  @EachCollector
  void objectGetsANewNameOnceItsNameHasDiedYoungOrOld(String flags) {
    with(
        flags,
        () -> {
          int object = m.push(f.box(1));
          long first = numberOf(object);
          m.collectMinor();
          m.push(nameOf(object));
          m.collect();
          long second = m.stableReferences().numberOf(m.pop());
          m.collect();
          assertThat(List.of(first, second, numberOf(object))).doesNotHaveDuplicates();
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "SYNCING", "CLEARING", "SWEEPING"})
  void nameFetchedDuringACycleIsTheOldOneUntilMarkingEnds(Phase phase) {
    with(
        "",
        () -> {
          int object = m.push(f.box(1));
          m.push(nameOf(object));
          m.collect();
          long before = m.stableReferences().numberOf(m.pop());
          f.cycles.start();
          f.cycles.runTo(phase);
          int name = m.push(nameOf(object));
          m.collectMinor();
          m.collectMinor();
          f.cycles.finish();
          assertThat(m.stableReferences().numberOf(root(name)) == before)
              .isEqualTo(phase.compareTo(Phase.CLEARING) < 0);
          m.collect();
          assertThat(nameOf(object)).isEqualTo(root(name));
        });
  }

  private long nameOf(int index) {
    return m.stableReferences().nameOf(root(index));
  }

  private long numberOf(int index) {
    return m.stableReferences().numberOf(nameOf(index));
  }
}
