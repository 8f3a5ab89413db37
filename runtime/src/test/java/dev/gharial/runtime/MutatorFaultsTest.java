package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Span;
import dev.gharial.runtime.threads.Waiting;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads that die, throw, are interrupted or never stop. */
@SuppressWarnings("try")
class MutatorFaultsTest {
  private static final String IMPATIENT = "-N2 --safepoint-timeout=100ms ";

  /** Several times that time-out, and far more than a thread that sleeps spends on a processor. */
  private static final long LONG_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** A running mutator that reaches no safepoint until it is closed. */
  private static final class Blocked implements AutoCloseable {
    private final Semaphore release = new Semaphore(0);
    private final Thread thread;

    Blocked(Heap heap) {
      Semaphore attached = new Semaphore(0);
      thread =
          Thread.ofPlatform()
              .daemon()
              .name("sleeper")
              .start(
                  () -> {
                    try (Mutator m = heap.attach()) {
                      attached.release();
                      release.acquireUninterruptibly();
                    }
                  });
      attached.acquireUninterruptibly();
    }

    @Override
    public void close() {
      release.release();
      Waiting.join(thread);
    }
  }

  /** Returns the mutator of a thread that has ended without closing it. */
  private static Mutator orphan(Heap heap, Consumer<Mutator> lastActs) {
    CompletableFuture<Mutator> left = new CompletableFuture<>();
    Waiting.join(
        Thread.ofPlatform()
            .start(
                () -> {
                  Mutator m = heap.attach();
                  lastActs.accept(m);
                  left.complete(m);
                }));
    return left.resultNow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "--collector-thread=off"})
  void stopDetachesADeadMutatorAndDropsItsRoots(String flags) {
    try (HeapFixture f = new HeapFixture("-N2 -DS --safepoint-timeout=off " + flags)) {
      f.mutator.push(f.list(100));
      long alone = f.liveBytesAfterCollecting();
      orphan(
          f.heap,
          m -> {
            for (int i = 0; i < 5000; i++) {
              m.push(m.allocate(HeapFixture.BOX));
            }
          });

      assertThat(f.liveBytesAfterCollecting()).isEqualTo(alone);
      assertThat(f.lengthOf(f.mutator.pop())).isEqualTo(100);
    }
  }

  @Test
  void waitForACycleDetachesADeadMutatorAndKeepsWhatItsBarrierSaw() {
    try (HeapFixture f = HeapFixture.stepped("-N2 -DS")) {
      Mutator m = f.mutator;
      Handle from = m.newHandle(m.newVariable(f.list(50)));
      m.collect();
      f.cycles.startMarking();
      Handle to = m.newHandle(m.newVariable(NULL));
      orphan(
          f.heap,
          dying -> {
            dying.setVariable(dying.get(to), dying.getVariable(dying.get(from)));
            dying.setVariable(dying.get(from), NULL);
          });

      m.collect();
      assertThat(f.lengthOf(m.getVariable(m.get(to)))).isEqualTo(50);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void capabilityOfADeadThreadIsUsedAgain(boolean steppedOut) {
    try (Heap heap = Heap.open("--warm-up=off", "--prefault=off", "-A64k", "-DS")) {
      Mutator dead =
          orphan(
              heap,
              m -> {
                m.push(m.newVariable(NULL));
                if (steppedOut) {
                  m.stepOut();
                }
              });

      try (Mutator next = heap.attach()) {
        assertThat(next.rootCount()).isZero();
        next.push(next.construct(HeapFixture.BOX, 7));
        dead.close();
        assertThatIllegalStateException().isThrownBy(dead::collect).withMessageContaining("closed");
        next.collect();
        assertThat(next.getWord(next.pop(), 0)).isEqualTo(7);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void stopNamesTheMutatorThatNeverReachesASafepoint(String flags) {
    try (HeapFixture f = new HeapFixture(IMPATIENT + flags);
        Blocked other = new Blocked(f.heap)) {
      assertNamesTheSleeper(() -> f.list(100_000));
      assertNamesTheSleeper(f.mutator::collect);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKING", "SYNCING"})
  void waitForACycleNamesItToo(Phase phase) {
    try (HeapFixture f = HeapFixture.stepped(IMPATIENT)) {
      f.cycles.start();
      f.cycles.runTo(phase);
      try (Blocked other = new Blocked(f.heap)) {
        assertNamesTheSleeper(f.mutator::collect);
      }
    }
  }

  private static void assertNamesTheSleeper(ThrowingCallable wait) {
    assertThatIllegalStateException()
        .isThrownBy(wait)
        .withMessageContainingAll(
            "thread 'sleeper' reached no safepoint in 100ms", "--safepoint-timeout")
        .withStackTraceContaining("acquireUninterruptibly");
  }

  @Test
  void longPauseIsNobodysFault() throws InterruptedException {
    try (Heap heap = Heap.open(("--warm-up=off --prefault=off " + IMPATIENT).split(" "))) {
      AtomicBoolean slow = new AtomicBoolean(true);
      heap.storage.observers.add(
          new Observer() {
            @Override
            public void collectionBegan() {
              if (slow.getAndSet(false)) {
                Waiting.spin(LONG_NANOS);
              }
            }
          });
      AtomicInteger arrived = new AtomicInteger();
      Crew.run(
          2,
          thread -> {
            try (Mutator m = heap.attach()) {
              Crew.meet(m, arrived, 2);
              m.collect();
            }
          });

      assertThat(slow).isFalse();
      assertThat(heap.storage.health.isSound()).isTrue();
    }
  }

  @Test
  void loneMutatorMayKeepTheFinalizersWaiting() {
    try (HeapFixture f = new HeapFixture("--copying-gc --safepoint-timeout=100ms")) {
      CompletableFuture<Boolean> begun = new CompletableFuture<>();
      CompletableFuture<Boolean> ended = new CompletableFuture<>();
      long key = f.box(1);
      f.mutator
          .weakPointers()
          .create(
              key,
              key,
              (own, environment) -> {
                begun.complete(true);
                own.collectMinor();
                ended.complete(true);
              },
              NULL);
      f.mutator.collect();
      begun.join();
      Waiting.spin(LONG_NANOS);

      f.mutator.weakPointers().awaitFinalizers();
      assertThat(ended).isCompleted();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void interruptedMutatorWaitsWithoutSpinningAndStaysInterrupted(boolean forACycle) {
    try (HeapFixture f = HeapFixture.stepped("-N2")) {
      f.mutator.push(f.list(100));
      f.mutator.collect();
      if (forACycle) {
        f.cycles.startMarking();
      }
      Blocked other = new Blocked(f.heap);
      CompletableFuture.delayedExecutor(LONG_NANOS, TimeUnit.NANOSECONDS).execute(other::close);
      long before = THREADS.getCurrentThreadCpuTime();
      Thread.currentThread().interrupt();
      f.mutator.collect();

      assertThat(Thread.interrupted()).isTrue();
      assertThat(THREADS.getCurrentThreadCpuTime() - before).isLessThan(LONG_NANOS / 4);
      assertThat(f.lengthOf(f.mutator.pop())).isEqualTo(100);
      other.close();
    }
  }

  @Test
  void interruptedThreadsOfTheHeapGoBackToSleep(@TempDir Path folder) {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (HeapFixture f = new HeapFixture("-N2 -qn2 -I100 -ol" + folder.resolve("log"))) {
      f.mutator.push(f.list(100));
      f.mutator.collect();
      List<Thread> own =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> !before.contains(thread) && thread.getName().startsWith("gharial"))
              .toList();
      long cpu = cpuNanos(own);
      own.forEach(Thread::interrupt);
      CompletableFuture.runAsync(
              () -> {}, CompletableFuture.delayedExecutor(LONG_NANOS, TimeUnit.NANOSECONDS))
          .join();

      assertThat(own).hasSizeGreaterThanOrEqualTo(5);
      assertThat(cpuNanos(own) - cpu).isLessThan(LONG_NANOS / 8);
      f.mutator.collect();
      assertThat(f.lengthOf(f.mutator.pop())).isEqualTo(100);
    }
  }

  private static long cpuNanos(List<Thread> threads) {
    return threads.stream().mapToLong(thread -> THREADS.getThreadCpuTime(thread.threadId())).sum();
  }

  @ParameterizedTest
  @EnumSource(names = {"MARK", "SYNC", "SWEEP"})
  void failureOfTheCollectorReachesEveryMutator(Span failing) throws InterruptedException {
    try (Heap heap = Heap.open("--warm-up=off", "--prefault=off", "-A64k", "-N2")) {
      Error fault = new StackOverflowError("planted");
      heap.storage.observers.add(
          new Observer() {
            @Override
            public void spanEnded(Span span, long start, long end, long work, long cpu) {
              if (span == failing) {
                throw fault;
              }
            }
          });
      AtomicInteger arrived = new AtomicInteger();
      Crew.run(
          2,
          thread -> {
            try (Mutator m = heap.attach()) {
              assertThatThrownBy(
                      () -> {
                        Crew.meet(m, arrived, 2);
                        m.collect();
                      })
                  .isInstanceOf(HeapCorruptedException.class)
                  .hasMessageContainingAll("the collector failed", "planted")
                  .hasCause(fault);
            }
          });

      assertThatThrownBy(heap::attach).isInstanceOf(HeapCorruptedException.class);
    }
  }
}
