package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;

import org.junit.jupiter.api.Test;

/**
 * The writes that one thread makes for another are under both barriers. The heap checker fails the
 * run if what was reachable at the snapshot is left unmarked.
 */
class HandOverBarrierTest {
  @Test
  void youngValueHandedToAnOldTakerSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          m <- newEmptyMVar ()
          t <- forkBlocked (\\_ -> print (readIORef (takeMVar m)))
          performGC ()
          putMVar m $! newIORef 42
          performMinorGC ()
          awaitFinished t
        """,
        "42");
  }

  @Test
  void valueHandedOverBeforeTheSnapshotSurvivesItsReceipt() {
    assertPrints(
        STEPPED,
        """
        main = do
          m <- newEmptyMVar ()
          t <- forkBlocked (\\_ -> do { secret <- takeMVar m; performGC (); print (readIORef secret) })
          putMVar m $! newIORef 42
          performGC ()
          startGC# ()
          awaitFinished t
        """,
        "42");
  }

  @Test
  void valueReplacedByABlockedPuttersSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          m <- newMVar $! newIORef 42
          forkBlocked (\\_ -> putMVar m 0)
          performGC ()
          startGC# ()
          found <- takeMVar m
          performGC ()
          print (readIORef found, takeMVar m)
        """,
        "(42,0)");
  }

  @Test
  void youngExceptionThrownToAnOldThreadSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          m <- newEmptyMVar ()
          t <- forkBlocked (\\_ -> catch (\\_ -> takeMVar m) (print . readIORef))
          performGC ()
          throwTo t $! newIORef 42
          performMinorGC ()
          awaitFinished t
        """,
        "42");
  }

  @Test
  void messageTakenFromItsQueueDuringAMarkSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          m <- newEmptyMVar ()
          t <- uninterruptibleMask_ (\\_ -> forkBlocked (\\_ -> catch (\\_ -> do { takeMVar m; unmaskAsyncExceptions# id }) (\\e -> do { performGC (); print (readIORef e) })))
          forkBlocked (\\_ -> throwTo t $! newIORef 42)
          putMVar m ()
          performGC ()
          startGC# ()
          awaitFinished t
        """,
        "42");
  }

  @Test
  void valueOverwrittenByACommitSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          v <- newTVar $! newIORef 42
          performGC ()
          startGC# ()
          found <- atomically (\\_ -> do { old <- readTVar v; writeTVar v 0; old })
          performGC ()
          print (readIORef found, readTVarIO v)
        """,
        "(42,0)");
  }

  @Test
  void valueOverwrittenInAnOldTransactionRecordSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          v <- newTVar 0
          print $ atomically $ \\_ -> do
            writeTVar v $! newIORef 42
            performGC ()
            startGC# ()
            found <- readTVar v
            writeTVar v 0
            performGC ()
            readIORef found
        """,
        "42");
  }
}
