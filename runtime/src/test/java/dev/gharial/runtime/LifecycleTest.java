package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.nonmoving.Phase;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Opening, attaching and closing. */
class LifecycleTest {
  @Test
  void closingInTheMiddleOfCycleEndsTheThreads() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Set<Thread> started;
    try (HeapFixture f = new HeapFixture("")) {
      started = new HashSet<>(Thread.getAllStackTraces().keySet());
      started.removeIf(
          thread -> before.contains(thread) || !thread.getName().startsWith("gharial"));
      f.mutator.push(f.list(100_000));
      f.cycles.start();
    }
    assertThat(started).isNotEmpty().noneMatch(Thread::isAlive);
  }

  /**
   * The next heap is given the same megablocks, and its checker would find any mark left in them.
   */
  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "FLUSHING", "SYNCING", "CLEARING", "SWEEPING"})
  void heapClosedInAnyPhaseLeavesNothingToTheNext(Phase phase) {
    try (HeapFixture f = HeapFixture.stepped("--mark-threads=2")) {
      f.mutator.push(f.list(20_000));
      f.mutator.collect();
      f.cycles.setStepSize(500);
      f.cycles.start();
      f.cycles.runTo(phase);
      f.cycles.stepUnanswered();
    }
    try (HeapFixture next = new HeapFixture("-DS")) {
      next.mutator.push(next.list(20_000));
      assertThat(next.liveBytesAfterCollecting()).isEqualTo(20_000L * HeapFixture.LINK_BYTES);
      assertThat(next.lengthOf(next.mutator.pop())).isEqualTo(20_000);
    }
  }

  @Test
  void closingGivesTheMemoryBackAndKeepsTheStatistics() {
    HeapFixture f = new HeapFixture("");
    int root = f.mutator.push(f.mutator.newBytes(5 << 20, (byte) -1));
    f.mutator.collect();
    long object = f.mutator.getRoot(root);

    f.heap.close();
    f.close();

    assertThat(f.statistics().heapBytes()).isZero();
    assertThat(f.statistics().peakHeapBytes()).isGreaterThan(5 << 20);
    assertThat(Spaces.of(object)).isEqualTo(Spaces.NONE);
    assertThat(isMegablockBlank(object)).isTrue();
  }

  private static boolean isMegablockBlank(long address) {
    long start = address & -Geometry.MEGABLOCK_BYTES;
    return LongStream.range(0, Geometry.MEGABLOCK_BYTES / 8)
        .allMatch(word -> Memory.load(start + 8 * word) == 0);
  }

  @Test
  void closedMutatorLeavesTheNurseryAndTheRootsOfTheNextOneAlone() {
    try (Heap heap = Heap.open("--warm-up=off", "--prefault=off", "-DS")) {
      Mutator first = heap.attach();
      first.push(first.construct(BOX, 1));
      first.close();
      try (Mutator second = heap.attach()) {
        int root = second.push(second.construct(BOX, 2));

        assertThatIllegalStateException().isThrownBy(() -> first.push(NULL));
        assertThatIllegalStateException().isThrownBy(() -> first.construct(BOX, 3));
        assertThatIllegalStateException().isThrownBy(() -> first.newBytes(8, (byte) 0));
        assertThatIllegalStateException().isThrownBy(() -> first.setRoot(root, NULL));
        assertThatIllegalStateException().isThrownBy(() -> first.popTo(0));
        assertThatIllegalStateException().isThrownBy(first::pop);

        second.collect();
        assertThat(second.rootCount()).isOne();
        assertThat(second.getWord(second.getRoot(root), 0)).isEqualTo(2);
        assertThat(heap.statistics().allocatedBytes()).isEqualTo(2 * 16);
      }
    }
  }

  @Test
  void closedHeapRefusesWorkAndTouchesNoMemory() {
    HeapFixture f = new HeapFixture("--prefault=off");
    Mutator m = f.mutator;
    long stale = m.getRoot(m.push(f.box(1)));
    Handle handle = m.newHandle(stale);
    long array = m.newArray(1, NULL);
    long bytes = m.newBytes(8, (byte) 0);
    f.heap.close();

    List<Runnable> uses =
        List.of(
            f.heap::attach,
            m::collect,
            m::collectMinor,
            m::stepOut,
            m::stepIn,
            () -> m.allocate(BOX),
            () -> m.construct(BOX, 1),
            () -> m.newVariable(stale),
            () -> m.newArray(10_000, stale),
            () -> m.newBytes(1, (byte) 1),
            () -> m.push(stale),
            () -> m.newHandle(stale),
            () -> m.set(handle, stale),
            () -> m.free(handle),
            () -> m.get(handle),
            () -> m.setPointer(stale, 0, stale),
            () -> m.setVariable(stale, stale),
            () -> m.exchangeVariable(stale, NULL, stale),
            () -> m.setElement(array, 0, stale),
            () -> m.exchangeElement(array, 0, NULL, stale),
            () -> m.copyElements(array, 0, array, 0, 1),
            () -> m.shrink(array, 0),
            () -> m.freeze(array),
            () -> m.thaw(array),
            () -> m.readBytes(bytes, 0, new byte[1], 0, 1),
            () -> m.writeBytes(bytes, 0, new byte[] {1}, 0, 1),
            () -> m.shrinkBytes(bytes, 0),
            () -> m.staticObjects().newCaf(NULL),
            () -> m.stableReferences().newPointer(stale),
            () -> m.weakPointers().create(stale, stale),
            () -> m.foreignMemory().newPinnedBytes(8, 8),
            () -> m.compactRegions().create());
    for (Runnable use : uses) {
      assertThatIllegalStateException()
          .as("use %d", uses.indexOf(use))
          .isThrownBy(use::run)
          .withMessageMatching(".*(closed|needs an open).*");
    }

    assertThat(isMegablockBlank(stale)).as("memory that another heap may now own").isTrue();
    assertThat(f.statistics().heapBytes()).isZero();
  }

  @Test
  void closingMutatorDropsItsRootsButNotItsHandles() {
    try (HeapFixture f = new HeapFixture("-DS")) {
      Handle handle = f.mutator.newHandle(f.box(8));
      long handleAlone = f.liveBytesAfterCollecting();
      f.mutator.push(f.list(100));
      f.mutator.close();
      assertThatIllegalStateException().isThrownBy(() -> f.box(1));
      assertThatIllegalStateException().isThrownBy(() -> f.mutator.push(NULL));

      try (Mutator next = f.heap.attach()) {
        next.collect();
        assertThat(next.rootCount()).isZero();
        assertThat(next.getWord(next.get(handle), 0)).isEqualTo(8);
        assertThat(f.statistics().liveBytes()).isEqualTo(handleAlone);
      }
    }
  }

  @Test
  void attachingTwiceOrBeyondTheCapabilitiesIsRefused() throws Exception {
    try (HeapFixture f = new HeapFixture("");
        ExecutorService other = Executors.newSingleThreadExecutor()) {
      assertThatIllegalStateException().isThrownBy(f.heap::attach).withMessageContaining("already");
      other
          .submit(
              () ->
                  assertThatIllegalStateException()
                      .isThrownBy(f.heap::attach)
                      .withMessageContaining("-N"))
          .get();
    }
  }

  @Test
  void heapStaysOpenWhileAnotherThreadHasMutator() throws Exception {
    try (HeapFixture f = new HeapFixture("");
        ExecutorService other = Executors.newSingleThreadExecutor()) {
      other
          .submit(
              () ->
                  assertThatIllegalStateException()
                      .isThrownBy(f.heap::close)
                      .withMessageContaining("still has a mutator"))
          .get();
      assertThat(f.lengthOf(f.list(50_000))).isEqualTo(50_000);
    }
  }

  @Test
  void mutatorThatHasSteppedOutCannotAllocate() {
    try (HeapFixture f = new HeapFixture("")) {
      assertThatIllegalStateException().isThrownBy(f.mutator::stepIn);
      f.box(1);
      f.mutator.stepOut();
      assertThatIllegalStateException()
          .isThrownBy(() -> f.mutator.newVariable(NULL))
          .withMessageContaining("stepped out");
      f.mutator.stepIn();
      assertThat(f.unbox(f.box(2))).isEqualTo(2);
    }
  }

  @Test
  void heapsOfOneProcessLeaveEachOtherAlone() {
    try (HeapFixture kept = new HeapFixture("-DS")) {
      kept.mutator.push(kept.list(20_000));
      try (HeapFixture brief = new HeapFixture("--copying-gc")) {
        brief.mutator.push(brief.list(100_000));
        kept.mutator.collect();
        brief.mutator.collect();
      }
      kept.mutator.collect();
      assertThat(kept.lengthOf(kept.mutator.pop())).isEqualTo(20_000);
    }
  }
}
