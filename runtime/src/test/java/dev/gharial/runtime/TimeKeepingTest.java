package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.tracing.WeakProcessor;
import java.io.StringWriter;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither slow steps nor idle collections hold up a lazy program's other threads and timers. */
class TimeKeepingTest {
  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void sliceEndsAmongFewSlowSteps(String collector) {
    try (Heap heap = MachineFixture.open("-C0.0001 " + collector)) {
      MachineFixture.assertPrints(
          heap,
          """
          main = do
            turns <- newIORef 0
            forkIO (\\_ -> forever (\\_ -> do { newArray# 2000000 0; modifyIORef' turns (+ 1) }))
            yield ()
            print (readIORef turns < 5)
          """,
          "True");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc -N2"})
  void programsIdleCollectionsAreSpacedByIw(String flags) {
    try (Heap heap = MachineFixture.open("-Iw600 " + flags)) {
      MachineFixture.assertPrints(
          heap,
          """
          dies _ = do
            w <- mkWeakNoFinalizer# (newIORef 0) 1
            threadDelay 400000
            not (isWeakAlive w)
          untilOneDies _ = if dies () then () else untilOneDies ()
          main = do { untilOneDies (); dies (); print (dies ()) }
          """,
          "False");
    }
  }

  @Test
  void timerWakesAProgramInTheMiddleOfAnIdleCycle() {
    CountDownLatch printed = new CountDownLatch(1);
    AtomicBoolean held = new AtomicBoolean();
    try (Heap heap = MachineFixture.open("-O1g")) {
      heap.storage.processors.add(
          new WeakProcessor() {
            @Override
            public boolean stepMarking() {
              held.set(true);
              while (printed.getCount() > 0) {
                Thread.yield();
              }
              return false;
            }
          });
      StringWriter out =
          new StringWriter() {
            @Override
            public void write(String text) {
              printed.countDown();
            }
          };
      MachineFixture.compile(
              """
              nap _ = do { threadDelay 400000; if argument# 0 0 == 0 then nap () else print 1 }
              main = nap ()
              """)
          .runAsking(heap, out, out, index -> OptionalLong.of(held.get() ? 1 : 0));
    }
    assertThat(printed.getCount()).isZero();
  }
}
