package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A thunk loses its payload after the snapshot, and before anything is marked. The heap checker
 * fails the run if what was reachable at the snapshot is left unmarked.
 */
class ThunkBarrierTest {
  @ParameterizedTest
  @ValueSource(strings = {"lazy", "eager"})
  void freeVariableOfAnUpdatedThunkSurvives(String blackholing) {
    assertPrints(
        STEPPED + " --blackholing=" + blackholing,
        """
        hide _ = do { secret <- newIORef 42; newIORef (case secret of s -> [s]) }
        main = do
          holder <- hide ()
          performGC ()
          startGC# ()
          found <- head (readIORef holder)
          performGC ()
          print (readIORef found)
        """,
        "42");
  }

  @ParameterizedTest
  @ValueSource(strings = {"lazy", "eager"})
  void freeVariableOfABlackholeSurvives(String blackholing) {
    assertPrints(
        STEPPED + " --blackholing=" + blackholing,
        """
        hide _ = do { secret <- newIORef 42; newIORef (do { performGC (); readIORef secret }) }
        main = do
          holder <- hide ()
          performGC ()
          startGC# ()
          print (1 + readIORef holder)
        """,
        "43");
  }

  /** Entered as the last act of the argument of {@code print}, it shares that update frame. */
  @ParameterizedTest
  @ValueSource(strings = {"lazy", "eager"})
  void freeVariableOfASqueezedThunkSurvives(String blackholing) {
    assertPrints(
        STEPPED + " --blackholing=" + blackholing,
        """
        hide _ = do { secret <- newIORef 42; newIORef (do { performGC (); readIORef secret }) }
        main = do
          holder <- hide ()
          performGC ()
          startGC# ()
          print (readIORef holder)
        """,
        "42");
  }

  @Test
  void referenceTableOfAnUpdatedThunkSurvives() {
    assertPrints(
        STEPPED,
        """
        table = do { putStrLn "built"; newIORef 42 }
        hide n = newIORef (if n > 0 then \\_ -> readIORef table else id)
        main = do
          table
          holder <- hide 1
          performGC ()
          startGC# ()
          get <- readIORef holder
          performGC ()
          print (get ())
        """,
        "built",
        "42");
  }

  @Test
  void framesOfAResumedThunkSurvive() {
    assertPrints(
        STEPPED,
        """
        hide gate = do
          secret <- newIORef 42
          let x = do { takeMVar gate; [secret] }
          t <- forkBlocked (\\_ -> x)
          killThread t
          awaitFinished t
          newIORef x
        main = do
          gate <- newEmptyMVar ()
          holder <- hide gate
          putMVar gate ()
          performGC ()
          startGC# ()
          found <- head (readIORef holder)
          performGC ()
          print (readIORef found)
        """,
        "42");
  }

  @Test
  void youngValueOfAnOldThunkSurvives() {
    assertPrints(
        STEPPED,
        """
        hide n = newIORef (newIORef n)
        main = do
          holder <- hide 42
          performGC ()
          readIORef holder
          performMinorGC ()
          print (readIORef (readIORef holder))
        """,
        "42");
  }
}
