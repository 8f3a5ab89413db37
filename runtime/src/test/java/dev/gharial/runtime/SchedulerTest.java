package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.compile;
import static dev.gharial.runtime.MachineFixture.open;
import static dev.gharial.runtime.MachineFixture.openChecked;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.MachineFixture.EachMachine;
import java.io.StringWriter;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads, {@code MVar}s, delays, and the ways in which a run ends. */
class SchedulerTest {
  @EachMachine
  void takersAndPuttersAreServedInOrder(String flags) {
    assertPrints(
        flags,
        """
        main = do
          m <- newEmptyMVar ()
          boxes <- forM [1..4] (\\_ -> do { box <- newEmptyMVar (); forkBlocked (\\_ -> putMVar box $! takeMVar m); box })
          performGC ()
          forM_ [1..4] (putMVar m)
          print (map takeMVar boxes)
          putMVar m 0
          forM_ [1..4] (\\i -> forkBlocked (\\_ -> putMVar m i))
          performGC ()
          print (mapM (\\_ -> takeMVar m) [0..4])
        """,
        "[1,2,3,4]",
        "[0,1,2,3,4]");
  }

  @EachMachine
  void everyReaderSeesTheNextValueEvenBehindATaker(String flags) {
    assertPrints(
        flags,
        """
        main = do
          m <- newEmptyMVar ()
          boxes <- forM [readMVar, takeMVar, readMVar] (\\get -> do { box <- newEmptyMVar (); forkBlocked (\\_ -> putMVar box $! get m); box })
          putMVar m 7
          print (map takeMVar boxes, tryReadMVar m)
        """,
        "([7,7,7],Nothing)");
  }

  @EachMachine
  void tryOperationsNeverBlockAndWakeThoseThatDo(String flags) {
    assertPrints(
        flags,
        """
        main = do
          m <- newEmptyMVar ()
          print [tryTakeMVar m, tryReadMVar m, tryPutMVar m 1, tryPutMVar m 2, tryReadMVar m]
          forkBlocked (\\_ -> putMVar m 3)
          print [tryTakeMVar m, tryTakeMVar m, tryTakeMVar m]
        """,
        "[Nothing,Nothing,True,False,Just 1]",
        "[Just 1,Just 3,Nothing]");
  }

  @EachMachine
  void loopThatNeverAllocatesIsPreemptedAndStopsForCollections(String flags) {
    assertPrints(
        flags + " -C0.001",
        """
        main = do
          forM_ [1..3] (\\_ -> forkIO (\\_ -> spin 1))
          yield ()
          performGC ()
          print (churn 5000)
        """,
        "5000");
  }

  @Test
  void sleepersWakeInTheOrderOfTheirDeadlines() {
    assertPrints(
        STEPPED,
        """
        main = do
          woken <- newEmptyMVar ()
          forM_ [3, 1, 4, 2] (\\i -> forkIO (\\_ -> do { threadDelay (i * 100000); putMVar woken i }))
          print (mapM (\\_ -> takeMVar woken) [1..4])
        """,
        "[1,2,3,4]");
  }

  @EachMachine
  void deadlockBehindAStablePointerIsReported(String flags) {
    assertThatThrownBy(
            () ->
                assertPrints(
                    flags, "main = do { m <- newEmptyMVar (); newStablePtr m; takeMVar m }\n"))
        .isInstanceOf(StgException.class)
        .hasMessageContainingAll("deadlock", "stable pointer");
  }

  @EachMachine
  void programThatOutgrowsTheHeapIsStopped(String flags) {
    try (Heap heap = open("-A256k -M16m " + flags)) {
      assertThatThrownBy(
              () ->
                  assertPrints(
                      heap,
                      "main = do { forkIO (\\_ -> spin 1); print (length (reverse [1..])) }\n"))
          .isInstanceOf(HeapExhaustedException.class)
          .hasMessageContaining("-M");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"spin 1", "forever yield", "threadDelay 1000000000"})
  void interruptingTheCallerStopsTheProgram(String forEver) {
    StgProgram program = compile("main = do { putStrLn \"started\"; " + forEver + " }\n");
    StringWriter interrupter =
        new StringWriter() {
          @Override
          public void write(String text) {
            Thread.currentThread().interrupt();
          }
        };
    try (Heap heap = openChecked("")) {
      assertThatThrownBy(() -> program.run(heap, interrupter, interrupter))
          .isInstanceOf(StgException.class)
          .hasMessage("the program was interrupted");
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void workersEndWithTheMainThreadWhateverTheOthersAreDoing() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Heap heap = openChecked("-N4")) {
      assertPrints(
          heap,
          """
        main = do
          forkIO (\\_ -> spin 1)
          forkIO (\\_ -> forever (\\_ -> churn 100))
          forkBlocked (\\_ -> threadDelay 1000000000)
          print 0
        """,
          "0");
      assertThat(Thread.getAllStackTraces().keySet())
          .noneMatch(
              thread -> !before.contains(thread) && thread.getName().startsWith("gharial-worker"));
    }
  }
}
