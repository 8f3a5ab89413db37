package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.machine.Waits;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.plan.Plans;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every link of a wait queue is under the barrier. A collection while a thread gets ready to block
 * can leave any of the parts older than the rest.
 */
class WaitQueueBarrierTest extends SteppedHeap {
  /** Each is held by the root of its ordinal. */
  enum Part {
    THREAD(Waits.THREAD),
    QUEUE(Waits.QUEUE),
    ENTRY(Waits.ENTRY),
    OTHER_QUEUE(Waits.QUEUE),
    ENTRY_IN_OTHER_QUEUE(Waits.ENTRY),
    THREAD_AHEAD(Waits.THREAD),
    ENTRY_AHEAD(Waits.ENTRY);

    final long header;

    Part(long header) {
      this.header = header;
    }
  }

  @ParameterizedTest
  @EnumSource
  void onlyYoungPartOfAWaitSurvives(Part young) {
    with(
        "",
        () -> {
          for (Part part : Part.values()) {
            m.push(make(part));
          }
          m.collect();
          m.setRoot(young.ordinal(), make(young));
          add(Part.QUEUE, Part.ENTRY_AHEAD, Part.THREAD_AHEAD);
          add(Part.OTHER_QUEUE, Part.ENTRY_IN_OTHER_QUEUE, Part.THREAD);
          add(Part.QUEUE, Part.ENTRY, Part.THREAD);
          List<Integer> before = links();
          m.collectMinor();
          assertThat(links()).isEqualTo(before).doesNotContain(-1);
        });
  }

  /**
   * Once the marker has scanned the queue, it reaches the middle entry only by the links of the two
   * ends. The heap checker fails the cycle if clearing those goes unrecorded.
   */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4})
  void middleEntrySurvivesTheRemovalOfBothEnds(int steps) {
    with(
        "--mark-loop=plain",
        () -> {
          int queue = m.push(make(Part.QUEUE));
          for (int i = 0; i < 3; i++) {
            int thread = m.push(make(Part.THREAD));
            long entry = make(Part.ENTRY);
            Waits.add(f.capability().barrier, root(queue), entry, root(thread));
            m.pop();
          }
          m.collect();
          f.cycles.setStepSize(1);
          f.cycles.startMarking();
          for (int i = 0; i < steps; i++) {
            f.cycles.stepUnanswered();
          }
          for (long end : Waits.threadsAtTheEnds(root(queue))) {
            Waits.removeAll(f.capability().barrier, end);
          }
          f.cycles.finish();
          long[] left = Waits.threadsAtTheEnds(root(queue));
          assertThat(left[0]).isEqualTo(left[1]);
          assertThat(Plans.collectorOf(f.heap.storage).isMarked(left[0])).isTrue();
        });
  }

  private long make(Part part) {
    return Allocation.of(f.heap.storage.allocator, f.capability(), null)
        .zeroed(part.header, (long) Header.words(part.header) * Long.BYTES);
  }

  private void add(Part queue, Part entry, Part thread) {
    Waits.add(
        f.capability().barrier,
        root(queue.ordinal()),
        root(entry.ordinal()),
        root(thread.ordinal()));
  }

  /** Which part each pointer of each part leads to, counting null as the last. */
  private List<Integer> links() {
    List<Long> parts = new ArrayList<>();
    for (int i = 0; i < m.rootCount(); i++) {
      parts.add(root(i));
    }
    parts.add(Mutator.NULL);
    List<Integer> links = new ArrayList<>();
    for (int i = 0; i < m.rootCount(); i++) {
      Closures.forEachSlot(root(i), slot -> links.add(parts.indexOf(Memory.load(slot))));
    }
    return links;
  }
}
