package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The marker's work lists are bounded, and so is the work of a final synchronisation. */
class MarkStackTest extends SteppedHeap {
  private static final int MOST_METADATA_BYTES = 512 << 10;

  private long metadataBytes() {
    return f.heap.storage.blocks.metadataBytes();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "--mark-enqueue=node",
        "--mark-loop=plain --bitmap=atomic",
        "--mark-threads=2 --bitmap=atomic"
      })
  void fullStackLosesNothingAndCountsEachObjectOnce(String flags) {
    int nodes = 100_000;
    int degree = 6;
    Shape node = Shape.of("Node", degree, 0);
    with(
        "-M24m --compaction=off -A1m " + flags,
        () -> {
          int all = m.push(m.newArray(nodes, NULL));
          for (int i = 0; i < nodes; i++) {
            long made = m.allocate(node);
            m.setElement(root(all), i, made);
          }
          SplittableRandom random = new SplittableRandom(1);
          for (int i = 0; i < nodes; i++) {
            for (int field = 0; field < degree; field++) {
              int target = field == 0 ? (i + 1) % nodes : random.nextInt(nodes);
              m.setPointer(m.getElement(root(all), i), field, m.getElement(root(all), target));
            }
          }
          m.setRoot(all, m.getElement(root(all), 0));
          m.collect();
          long before = metadataBytes();
          long most = 0;
          f.cycles.setStepSize(1000);
          for (f.cycles.startMarking(); f.cycles.phase() != Phase.IDLE; f.cycles.step()) {
            most = Math.max(most, metadataBytes() - before);
          }
          assertThat(most).isLessThan(MOST_METADATA_BYTES / 2);
          assertThat(f.statistics().liveBytes()).isEqualTo(nodes * 8L * (degree + 1));
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void runOfWritesWithNoSafepointMarksItsOwnEntries(boolean promotedSinceSnapshot) {
    int length = 50_000;
    with(
        "-M24m -O16m",
        () -> {
          m.push(m.newArray(length, NULL));
          if (promotedSinceSnapshot) {
            f.cycles.start();
          }
          for (int i = 0; i < length; i++) {
            long box = f.box(i);
            m.setElement(root(0), i, box);
          }
          m.collectMinor();
          f.cycles.start();
          long before = metadataBytes();
          for (int pass = 0; pass < 20; pass++) {
            for (int i = 0, j = length - 1; i < j; i++, j--) {
              long first = m.getElement(root(0), i);
              m.setElement(root(0), i, m.getElement(root(0), j));
              m.setElement(root(0), j, first);
            }
          }
          assertThat(metadataBytes() - before).isLessThan(MOST_METADATA_BYTES);
          f.cycles.finish();
          assertThat(f.unbox(m.getElement(root(0), 1234))).isEqualTo(1234);
        });
  }

  @Test
  void valuesOfWeakPointersAreMarkedWithinTheBudgetOfASynchronization() {
    with(
        "--compaction=off",
        () -> {
          int key = m.push(f.box(0));
          for (int i = 0; i < 200; i++) {
            long list = f.list(1000);
            m.weakPointers().create(root(key), list);
          }
          int weak = m.push(m.weakPointers().create(root(key), root(key)));
          m.collect();
          m.setRoot(key, NULL);
          f.cycles.start();
          f.cycles.runTo(Phase.SYNCING);
          m.setRoot(key, m.weakPointers().get(root(weak)));
          long before = f.heap.storage.plan.cycles().markedObjects();
          m.safepoint();
          assertThat(f.heap.storage.plan.cycles().markedObjects() - before).isBetween(1L, 4096L);
          assertThat(f.cycles.phase()).isEqualTo(Phase.MARKING);
          f.cycles.finish();
          assertThat(f.statistics().liveBytes()).isGreaterThan(200_000L * HeapFixture.LINK_BYTES);
        });
  }
}
