package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code -I} and {@code -Iw} do. */
class IdleCollectionTest {
  /** Many times the delay that the tests ask for. */
  private static final long QUIET_MILLIS = 200;

  private final Semaphore majors = new Semaphore(0);

  private HeapFixture open(String flags) {
    HeapFixture f = new HeapFixture(flags);
    f.heap.onPause(
        (kind, start, duration) -> {
          if (kind == PauseKind.MAJOR || kind == PauseKind.SNAPSHOT) {
            majors.release();
          }
        });
    return f;
  }

  private void assertNoCollection(long millis) throws InterruptedException {
    assertThat(majors.tryAcquire(millis, TimeUnit.MILLISECONDS)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--collector-thread=off", "--copying-gc -N2"})
  void idleHeapIsCollectedOnceEachTimeThatSomethingHasRun(String flags) throws Exception {
    HeapFixture f = open("-I0.01 -DS " + flags);
    try (f) {
      f.list(1000);
      int kept = f.mutator.push(f.list(2000));
      for (int round = 0; round < 2; round++) {
        f.mutator.stepOut();
        majors.acquire();
        assertNoCollection(QUIET_MILLIS);
        f.mutator.stepIn();
      }
      assertThat(f.lengthOf(f.mutator.getRoot(kept))).isEqualTo(2000);
    }
    assertThat(f.statistics().majorCollections()).isGreaterThanOrEqualTo(2);
    assertThat(f.statistics().liveBytes())
        .isBetween(2000L * HeapFixture.LINK_BYTES, 2999L * HeapFixture.LINK_BYTES);
  }

  @Test
  void collectionWaitsForTheWholeDelay() throws Exception {
    try (HeapFixture f = open("-I0.2")) {
      long start = System.nanoTime();
      f.mutator.stepOut();
      majors.acquire();
      assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(200_000_000L);
    }
  }

  @Test
  void mutatorThatRunsOrWaitsForACycleIsNotIdle() throws Exception {
    try (HeapFixture f = open("-I0.000001")) {
      f.mutator.push(f.list(50_000));
      f.mutator.collect();
      assertNoCollection(QUIET_MILLIS);
      assertThat(f.statistics().majorCollections()).isOne();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-I0.01 -I0", "-Iauto"})
  void embedderHasNoIdleCollectionUnlessItAsks(String flags) throws Exception {
    try (HeapFixture f = open(flags)) {
      f.mutator.stepOut();
      assertNoCollection(500);
    }
  }

  @ParameterizedTest
  @CsvSource({"-I0, 0", "-I1000, 0", "-I0.01, 1"})
  void sleepingProgramIsCollectedAsTheFlagSays(String flag, long collections) {
    try (Heap heap = MachineFixture.open("--copying-gc " + flag)) {
      MachineFixture.assertPrints(heap, "main = threadDelay 600000\n");
      assertThat(heap.statistics().majorCollections()).isBetween(collections, 2 * collections);
    }
  }

  @Test
  void leastGapHoldsBackTheSecondCollectionButNotClosing() throws Exception {
    try (HeapFixture f = open("-I0.01 -Iw1000 --copying-gc")) {
      f.mutator.stepOut();
      majors.acquire();
      f.mutator.stepIn();
      f.mutator.stepOut();
      assertNoCollection(QUIET_MILLIS);
    }
  }
}
