package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The machine's writes to threads and variables, each made the only one to its object between two
 * collections. The heap checker fails the run if one is not remembered, or hides from the marker
 * what was reachable at the snapshot.
 */
class ThreadBarrierTest {
  @ParameterizedTest
  @CsvSource({
    "newIORef 0, writeIORef v, readIORef",
    "newIORef 0, casMutVar# v (readIORef v), readIORef",
    "newEmptyMVar (), putMVar v, takeMVar"
  })
  void youngValueInAnOldVariableSurvives(String make, String write, String read) {
    assertPrints(
        STEPPED,
        """
        main = do
          v <- %s
          performGC ()
          %s $! newIORef 42
          performMinorGC ()
          print (readIORef (%s v))
        """
            .formatted(make, write, read),
        "42");
  }

  @Test
  void youngObjectOnAnOldStackSurvives() {
    assertPrints(
        STEPPED,
        "main = do { performGC (); v <- newIORef 42; performMinorGC (); print (readIORef v) }\n",
        "42");
  }

  @Test
  void newChunkOfAnOldThreadSurvives() {
    assertPrints(
        STEPPED + " -kc2k",
        """
        descend n = if n == 0 then do { performMinorGC (); 0 } else 1 + descend (n - 1)
        main = do { performGC (); print (descend 500) }
        """,
        "500");
  }

  /** Two of the loop's three calls are to new closures, so a slice often ends at one. */
  @Test
  void youngValueOfAPreemptedOldThreadSurvives() {
    assertPrints(
        STEPPED + " -C0",
        """
        count n = let { f k = g k; g k = if n == 0 then k else count (n - 1) } in f 42
        main = do
          result <- spawn (\\_ -> count 10000)
          replicateM_ 10 (\\_ -> do { performGC (); yield (); performMinorGC () })
          print (takeMVar result)
        """,
        "42");
  }

  @Test
  void registrationOfAnOldThreadSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          t <- forkIO (\\_ -> do { performMinorGC (); print 42 })
          performGC ()
          awaitFinished t
        """,
        "42");
  }

  @Test
  void youngThreadQueuedBehindAnOldOneSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          forkIO (\\_ -> print 1)
          performGC ()
          t <- forkIO (\\_ -> print 2)
          performMinorGC ()
          awaitFinished t
        """,
        "1",
        "2");
  }

  @Test
  void threadsInTheMiddleOfTheRunQueueSurviveItsTurning() {
    assertPrints(
        STEPPED,
        """
        main = do
          forM_ [1..3] (\\i -> forkIO (\\_ -> print i))
          performGC ()
          startGC# ()
          yield ()
          performGC ()
        """,
        "1",
        "2",
        "3");
  }

  @Test
  void stackAndRegistrationOfAThreadThatEndsDuringAMarkSurviveIt() {
    assertPrints(
        STEPPED,
        """
        main = do
          gate <- newEmptyMVar ()
          t <- forkBlocked (\\_ -> print (takeMVar gate))
          performGC ()
          startGC# ()
          putMVar gate 42
          awaitFinished t
          performGC ()
        """,
        "42");
  }

  @Test
  void exceptionThrownBeforeTheSnapshotSurvivesItsReceipt() {
    assertPrints(
        STEPPED,
        """
        main = do
          m <- newEmptyMVar ()
          t <- forkBlocked (\\_ -> catch (\\_ -> takeMVar m) (\\e -> do { performGC (); print (readIORef e) }))
          throwTo t $! newIORef 42
          performGC ()
          startGC# ()
          awaitFinished t
        """,
        "42");
  }
}
