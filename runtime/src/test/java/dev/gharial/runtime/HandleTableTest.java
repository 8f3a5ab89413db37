package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.runtime.blocks.AddressHog;
import dev.gharial.runtime.mutator.Capabilities;
import dev.gharial.runtime.nonmoving.Phase;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The table of stable pointers and handles gives its empty pages back. */
class HandleTableTest extends SteppedHeap {
  private static final int PAGE = 4096;
  private static final int PAGE_BYTES = 36 * 1024;
  private static final int MILLION = 1_000_000;

  @EachCollector
  void onePointerWithAHighNumberKeepsOnlyItsOwnPage(String flags) {
    with(
        flags,
        () -> {
          long roots = Capabilities.rootSlots(f.heap.storage);
          add(MILLION);
          long last = stable().newPointer(f.box(7));
          assertThat(f.liveBytesAfterCollecting()).isGreaterThan(8L * MILLION);
          assertThat(Capabilities.rootSlots(f.heap.storage)).isEqualTo(roots);
          free(1, MILLION);
          assertThat(f.liveBytesAfterCollecting()).isLessThan(2 * PAGE_BYTES);
          assertThat(f.unbox(stable().get(last))).isEqualTo(7);
          assertThat(m.inspector().whyAlive(stable().get(last))).contains("stable pointer " + last);
          assertThatIllegalArgumentException().isThrownBy(() -> stable().get(1));
          assertThatIllegalArgumentException().isThrownBy(() -> stable().free(1));
          stable().free(last);
          assertThat(f.liveBytesAfterCollecting()).isZero();
        });
  }

  @Test
  void pagesBeyondOneThatLeavesDuringAMarkSurviveIt() {
    with(
        "",
        () -> {
          add(MILLION);
          long last = stable().newPointer(f.list(50));
          m.collect();
          f.cycles.startMarking();
          free(PAGE + 1, MILLION);
          free(1, PAGE);
          f.cycles.finish();
          assertThat(f.lengthOf(stable().get(last))).isEqualTo(50);
          f.cycles.start();
          f.cycles.finish();
          assertThat(f.statistics().liveBytes()).isLessThan(2 * PAGE_BYTES);
        });
  }

  @Test
  void pageThatLeftBeforeASnapshotIsNotUsedAfterIt() {
    with(
        "",
        () -> {
          stable().free(stable().newPointer(NULL));
          f.cycles.startMarking();
          long pointer = stable().newPointer(f.list(50));
          f.cycles.finish();
          m.collect();
          assertThat(f.lengthOf(stable().get(pointer))).isEqualTo(50);
        });
  }

  @EachCollector
  void loopWithNoSafepointUsesTheSamePagesAgain(String flags) {
    with(
        flags,
        () -> {
          add(4 * PAGE);
          long before = oldBytes();
          free(PAGE + 1, 4 * PAGE);
          for (int i = 0; i < 10_000; i++) {
            stable().free(stable().newPointer(NULL));
          }
          for (int i = 0; i < 10; i++) {
            add(3 * PAGE);
            free(PAGE + 1, 4 * PAGE);
          }
          assertThat(oldBytes()).isEqualTo(before);
        });
  }

  @EachCollector
  void lowestVacantNumberComesFirstAtEveryPointOfACycle(String flags) {
    with(
        flags,
        () -> {
          Random random = new Random(1);
          TreeMap<Long, Integer> model = new TreeMap<>();
          for (int round = 0; round < 60; round++) {
            long expected = 0;
            for (int i = random.nextInt(3 * PAGE); i > 0; i--) {
              do {
                expected++;
              } while (model.containsKey(expected));
              assertThat(stable().newPointer(f.box(round))).isEqualTo(expected);
              model.put(expected, round);
            }
            long from = random.nextInt(5 * PAGE);
            var freed = model.subMap(from, from + random.nextInt(5 * PAGE));
            freed.keySet().forEach(stable()::free);
            freed.clear();
            if (f.cycles.phase() == Phase.IDLE) {
              f.cycles.start();
            }
            for (int i = random.nextInt(8); i > 0; i--) {
              f.cycles.step();
            }
          }
          m.collect();
          model.forEach(
              (pointer, round) ->
                  assertThat(f.unbox(stable().get(pointer))).isEqualTo((long) round));
        });
  }

  @Test
  void tableIsUnchangedWhenThereIsNoRoomForAPage() {
    with(
        "",
        () -> {
          long[] last = {0};
          try (AddressHog hog = new AddressHog()) {
            assertThatExceptionOfType(HeapExhaustedException.class)
                .isThrownBy(
                    () -> {
                      for (int i = 0; i < 100 * MILLION; i++) {
                        last[0] = stable().newPointer(NULL);
                      }
                    });
          }
          assertThatIllegalArgumentException().isThrownBy(() -> stable().get(last[0] + 1));
          free(1, last[0]);
          assertThat(f.liveBytesAfterCollecting()).isZero();
          assertThat(stable().newPointer(NULL)).isOne();
        });
  }

  private StableReferences stable() {
    return m.stableReferences();
  }

  private long oldBytes() {
    return f.heap.storage.generations.large(f.heap.storage.generations.oldestLevel()).bytes();
  }

  private void add(int count) {
    for (int i = 0; i < count; i++) {
      stable().newPointer(NULL);
    }
  }

  private void free(long first, long last) {
    for (long pointer = first; pointer <= last; pointer++) {
      stable().free(pointer);
    }
  }
}
