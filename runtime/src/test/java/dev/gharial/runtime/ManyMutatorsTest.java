package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.mutator.Capability;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManyMutatorsTest {
  private static final Shape BOX = HeapFixture.BOX;
  private static final int THREADS = 4;
  private static final int INCREMENTS = 20_000;

  private static Heap open(String flags) {
    return Heap.open(("--warm-up=off --prefault=off -A32k -DS " + flags).split(" "));
  }

  /** Has thread 0 root a box and then wait in some way, until thread 1 has collected everything. */
  private static void collectBeside(String flags, Wait wait) throws Exception {
    CountDownLatch waiting = new CountDownLatch(1);
    CountDownLatch collected = new CountDownLatch(1);
    try (Heap heap = open("-N2 " + flags)) {
      Crew.run(
          2,
          thread -> {
            if (thread == 1) {
              waiting.await();
              try (Mutator mutator = heap.attach()) {
                mutator.collectMinor();
                mutator.collect();
              } finally {
                collected.countDown();
              }
              return;
            }
            try (Mutator mutator = heap.attach()) {
              long before = mutator.construct(BOX, 42);
              mutator.push(before);
              wait.until(mutator, waiting, collected);
              assertThat(mutator.getRoot(0)).isNotEqualTo(before);
              assertThat(mutator.getWord(mutator.getRoot(0), 0)).isEqualTo(42);
            }
          });
      assertThat(heap.statistics().liveBytes()).isEqualTo(16);
    }
  }

  private interface Wait {
    void until(Mutator mutator, CountDownLatch waiting, CountDownLatch collected) throws Exception;
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc", "--collector-thread=off"})
  void blockedThreadThatHasSteppedOutHoldsUpNoCollectionAndKeepsItsRoots(String flags)
      throws Exception {
    collectBeside(
        flags,
        (mutator, waiting, collected) -> {
          mutator.stepOut();
          waiting.countDown();
          collected.await();
          mutator.stepIn();
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc", "--collector-thread=off"})
  void safepointLetsCollectionsGoAhead(String flags) throws Exception {
    collectBeside(
        flags,
        (mutator, waiting, collected) -> {
          waiting.countDown();
          while (collected.getCount() > 0) {
            mutator.safepoint();
            Thread.yield();
          }
        });
  }

  @Test
  void collectionWaitsForRunningMutatorToReachSafepoint() throws Exception {
    try (Heap heap = open("-N2");
        Mutator mutator = heap.attach()) {
      Thread other =
          Thread.ofPlatform()
              .daemon()
              .start(
                  () -> {
                    try (Mutator collecting = heap.attach()) {
                      collecting.collectMinor();
                    }
                  });
      while (other.isAlive() && other.getState() != Thread.State.TIMED_WAITING) {
        Thread.yield();
      }
      assertThat(heap.statistics().minorCollections()).isZero();
      mutator.stepOut();
      other.join();
      assertThat(heap.statistics().minorCollections()).isOne();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void capabilitiesPassFromThreadToThreadWithTheirObjectsButNoRoots(String flags) throws Exception {
    int threads = 12;
    Handle[] made = new Handle[threads];
    Set<Capability> used = ConcurrentHashMap.newKeySet();
    Semaphore free = new Semaphore(2);
    try (Heap heap = open("-N2 " + flags)) {
      Crew.run(
          threads,
          thread -> {
            free.acquire();
            try (Mutator mutator = heap.attach()) {
              used.add(heap.storage.attachments.ofCurrentThread());
              assertThat(mutator.rootCount()).isZero();
              for (int i = 0; i < 1500; i++) {
                mutator.push(mutator.construct(BOX, -1));
              }
              made[thread] = mutator.newHandle(mutator.construct(BOX, thread));
            } finally {
              free.release();
            }
          });
      assertThat(used).hasSizeBetween(1, 2);
      try (Mutator mutator = heap.attach()) {
        mutator.collect();
        for (int thread = 0; thread < threads; thread++) {
          assertThat(mutator.getWord(mutator.get(made[thread]), 0)).isEqualTo(thread);
        }
      }
    }
  }

  /** Adds one to the box in a variable, or in an array's first element. */
  private static void increment(Mutator mutator, Handle holder, boolean array) {
    long fresh = mutator.allocate(BOX);
    long ref = mutator.get(holder);
    long seen;
    do {
      seen = array ? mutator.getElement(ref, 0) : mutator.getVariable(ref);
      mutator.setWord(fresh, 0, mutator.getWord(seen, 0) + 1);
    } while (seen
        != (array
            ? mutator.exchangeElement(ref, 0, seen, fresh)
            : mutator.exchangeVariable(ref, seen, fresh)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--copying-gc -G1",
        "--copying-gc -O0",
        "--nonmoving-gc -O0",
        "-O0 -G3 --bitmap=atomic --mark-threads=2"
      })
  void countersThatAreExchangedLoseNoUpdateAcrossCollections(String flags) throws Exception {
    try (Heap heap = open("-N" + (THREADS + 1) + " " + flags);
        Mutator main = heap.attach()) {
      Handle variable = main.newHandle(main.newVariable(main.allocate(BOX)));
      Handle array = main.newHandle(main.newArray(1, main.allocate(BOX)));
      AtomicInteger arrived = new AtomicInteger();
      main.stepOut();
      Crew.run(
          THREADS,
          thread -> {
            try (Mutator mutator = heap.attach()) {
              Crew.meet(mutator, arrived, THREADS);
              for (int i = 1; i <= INCREMENTS; i++) {
                increment(mutator, variable, false);
                increment(mutator, array, true);
                if (i % 5000 == 0) {
                  mutator.collect();
                }
              }
            }
          });
      main.stepIn();
      assertThat(main.getWord(main.getVariable(main.get(variable)), 0))
          .isEqualTo(THREADS * INCREMENTS);
      assertThat(main.getWord(main.getElement(main.get(array), 0), 0))
          .isEqualTo(THREADS * INCREMENTS);
      assertThat(heap.statistics().majorCollections()).isGreaterThanOrEqualTo(4);
    }
  }

  @Test
  void heapsOfOneProcessCollectAtTheSameTime() throws Exception {
    String[] flags = {
      "--copying-gc", "--copying-gc -N2 -qn2", "--bitmap=byte", "--bitmap=atomic --mark-threads=2"
    };
    AtomicInteger arrived = new AtomicInteger();
    Crew.run(
        flags.length,
        thread -> {
          int length = 10_000 + thread;
          // Each heap takes over memory that the others have just given back.
          for (int round = 0; round < 5; round++) {
            try (HeapFixture fixture = new HeapFixture("-A32k -O0 -DS " + flags[thread])) {
              Crew.meet(fixture.mutator, arrived, flags.length);
              fixture.mutator.push(fixture.list(length));
              fixture.list(length);
              assertThat(fixture.liveBytesAfterCollecting())
                  .isEqualTo((long) length * HeapFixture.LINK_BYTES);
              assertThat(fixture.lengthOf(fixture.mutator.pop())).isEqualTo(length);
            }
          }
        });
  }

  @Test
  void runningMutatorOfOneHeapHoldsUpNoOtherHeap() throws Exception {
    AtomicBoolean collected = new AtomicBoolean();
    try (HeapFixture idle = new HeapFixture("")) {
      Crew.run(
          1,
          thread -> {
            try (HeapFixture busy = new HeapFixture("")) {
              busy.mutator.collect();
              collected.set(busy.statistics().majorCollections() == 1);
            }
          });
      assertThat(collected).isTrue();
      assertThat(idle.statistics().pauses()).isZero();
    }
  }
}
