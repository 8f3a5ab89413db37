package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static dev.gharial.runtime.mutator.RootStack.WINDOW_SLOTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.mutator.Capabilities;
import dev.gharial.runtime.nonmoving.Phase;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Root stacks that are deeper than their window, and handle tables of many pages. */
class DeepRootsTest extends SteppedHeap {
  private static final int DEEP = 5 * WINDOW_SLOTS;

  private void pushBoxes(int count) {
    for (int i = 0; i < count; i++) {
      m.push(f.box(m.rootCount()));
    }
  }

  private void popBoxes(int count) {
    for (int i = 0; i < count; i++) {
      assertThat(f.unbox(m.pop())).isEqualTo(m.rootCount());
    }
  }

  private long rootSlots() {
    return Capabilities.rootSlots(f.heap.storage);
  }

  @Test
  void pauseSeesOnlyTheWindowAndWhatWasWrittenBelowIt() {
    with(
        "",
        () -> {
          long atFirst = rootSlots();
          pushBoxes(10 * DEEP);
          m.collect();
          assertThat(rootSlots() - atFirst).isBetween(1L, (long) WINDOW_SLOTS);
          assertThat(f.remembered()).isEmpty();
          m.setRoot(7, f.box(-7));
          assertThat(f.remembered()).hasSize(1);
          m.collectMinor();
          assertThat(f.unbox(root(7))).isEqualTo(-7);
        });
  }

  @EachCollector
  void stackBehavesAsAListThroughCollections(String flags) {
    with(
        flags,
        () -> {
          Random random = new Random(1);
          List<Long> model = new ArrayList<>();
          for (int step = 0; step < 300; step++) {
            change(random, model);
            if (step % 25 == 0) {
              f.cycles.start();
            }
            f.cycles.step();
            assertThat(m.rootCount()).isEqualTo(model.size());
          }
          m.collect();
          while (!model.isEmpty()) {
            assertThat(f.unbox(m.pop())).isEqualTo(model.removeLast());
          }
        });
  }

  private void change(Random random, List<Long> model) {
    int choice = model.isEmpty() ? 0 : random.nextInt(8);
    if (choice == 7) {
      int size = Math.max(0, model.size() - random.nextInt(3 * WINDOW_SLOTS));
      m.popTo(size);
      model.subList(size, model.size()).clear();
      return;
    }
    for (int i = random.nextInt(WINDOW_SLOTS); i > 0; i--) {
      long value = random.nextLong();
      if (choice < 4 || model.isEmpty()) {
        assertThat(m.push(f.box(value))).isEqualTo(model.size());
        model.add(value);
      } else if (choice == 4) {
        int index = random.nextInt(model.size());
        assertThat(f.unbox(root(index))).isEqualTo(model.set(index, value));
        m.setRoot(index, f.box(value));
      } else {
        assertThat(f.unbox(m.pop())).isEqualTo(model.removeLast());
      }
    }
  }

  @Test
  void rootsTakenBackBeforeTheMarkerReachesThemSurvive() {
    with(
        "",
        () -> {
          pushBoxes(DEEP);
          m.collect();
          f.cycles.startMarking();
          m.popTo(10);
          pushBoxes(DEEP);
          f.cycles.finish();
          m.collect();
          popBoxes(DEEP + 10);
        });
  }

  @Test
  void pageDroppedBeforeASnapshotIsNotUsedAgain() {
    with(
        "",
        () -> {
          pushBoxes(DEEP);
          m.popTo(0);
          f.cycles.start();
          f.cycles.runTo(Phase.SWEEPING);
          pushBoxes(DEEP);
          f.cycles.finish();
          m.collect();
          popBoxes(DEEP);
        });
  }

  @EachCollector
  void loopWithNoSafepointReusesItsPagesAndACollectionFreesThem(String flags) {
    with(
        flags,
        () -> {
          long live = f.liveBytesAfterCollecting();
          long[] used = new long[20];
          for (int round = 0; round < used.length; round++) {
            for (int i = 0; i < DEEP; i++) {
              m.push(NULL);
            }
            m.popTo(0);
            used[round] = f.heap.storage.blocks.usedBytes();
          }
          assertThat(used).containsOnly(used[0]);
          assertThat(f.liveBytesAfterCollecting()).isEqualTo(live);
        });
  }

  @Test
  void indexOutsideADeepStackIsRefused() {
    with(
        "",
        () -> {
          pushBoxes(DEEP);
          for (int index : new int[] {-1, Integer.MIN_VALUE, DEEP + 1, Integer.MAX_VALUE}) {
            String message = "no root " + index + ": the root stack holds " + DEEP;
            assertThatThrownBy(() -> root(index)).hasMessage(message);
            assertThatThrownBy(() -> m.setRoot(index, NULL)).hasMessage(message);
            assertThatThrownBy(() -> m.popTo(index)).hasMessage(message);
          }
          assertThatThrownBy(() -> root(DEEP)).isInstanceOf(IndexOutOfBoundsException.class);
          popBoxes(DEEP);
          assertThatThrownBy(m::pop).hasMessage("no root -1: the root stack holds 0");
        });
  }

  @Test
  void inspectorNamesASpilledRootByItsIndex() {
    with(
        "",
        () -> {
          pushBoxes(DEEP);
          assertThat(m.inspector().whyAlive(root(1234))).contains("root 1234 of this mutator");
        });
  }

  @EachCollector
  void tableOfManyPagesIsOneRoot(String flags) {
    with(
        flags,
        () -> {
          long atFirst = rootSlots();
          long[] pointers = new long[20_000];
          for (int i = 0; i < pointers.length; i++) {
            pointers[i] = m.stableReferences().newPointer(f.box(i));
          }
          m.collect();
          assertThat(rootSlots()).isEqualTo(atFirst);
          for (int i = 0; i < pointers.length; i++) {
            assertThat(f.unbox(m.stableReferences().get(pointers[i]))).isEqualTo(i);
          }
          assertThat(m.inspector().whyAlive(m.stableReferences().get(pointers[5000])))
              .contains("stable pointer " + pointers[5000] + ":");
        });
  }
}
