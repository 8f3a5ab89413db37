package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.compile;
import static dev.gharial.runtime.MachineFixture.openChecked;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.MachineFixture.EachMachine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exceptions, masking and {@code throwTo}. */
class ExceptionTest {
  @EachMachine
  void nearestHandlerCatchesAndCleanupRuns(String flags) {
    assertPrints(
        flags,
        """
        main = do
          print (catch (\\_ -> catch (\\_ -> 1 + throw 1) (\\e -> throw (e + 10))) (\\e -> e + 100))
          print (try (\\_ -> finally (\\_ -> 1 `div` 0) (\\_ -> putStrLn "cleanup")))
        """,
        "111",
        "cleanup",
        "Left DivideByZero");
  }

  @EachMachine
  void maskingStateIsRestoredByReturnsAndExceptions(String flags) {
    assertPrints(
        flags,
        """
        state = getMaskingState#
        main = do
          print [state (), mask_ state, uninterruptibleMask_ (\\_ -> mask_ state), mask (\\restore -> restore state), state ()]
          print [catch (\\_ -> throw 0) state, uninterruptibleMask_ (\\_ -> catch (\\_ -> throw 0) state), state ()]
          try (\\_ -> mask_ (\\_ -> throw 0))
          print [state (), takeMVar (mask_ (\\_ -> spawn state))]
        """,
        "[0,1,2,0,0]",
        "[1,2,0]",
        "[0,1]");
  }

  @EachMachine
  void uncaughtExceptionEndsOnlyItsOwnThread(String flags) {
    StringBuilder err = new StringBuilder();
    StgProgram program =
        compile(
            """
        main = do
          awaitFinished (forkIO (\\_ -> error "first"))
          error "second"
        """);
    try (Heap heap = openChecked(flags)) {
      assertThatThrownBy(() -> program.run(heap, err, err))
          .isInstanceOf(StgException.class)
          .hasMessage("uncaught exception: second");
    }
    assertThat(err).hasToString("uncaught exception in a thread: first\n");
  }

  @EachMachine
  void throwToReachesAThreadWhateverItIsDoing(String flags) {
    assertPrints(
        flags + " -C0.001",
        """
        victim action = do
          ready <- newEmptyMVar ()
          result <- newEmptyMVar ()
          t <- forkIO (\\_ -> putMVar result $! try (\\_ -> do { putMVar ready (); action () }))
          takeMVar ready
          (t, result)
        hit wait action = case victim action of (t, result) -> do { wait t; throwTo t 7; print (takeMVar result) }
        main = do
          empty <- newEmptyMVar ()
          full <- newMVar 0
          v <- newTVar False
          let hole = takeMVar empty + 1
          owner <- forkBlocked (\\_ -> hole)
          hit id (\\_ -> spin 1)
          hit id (\\_ -> forever yield)
          hit awaitBlocked (\\_ -> takeMVar empty)
          hit awaitBlocked (\\_ -> putMVar full 1)
          hit awaitBlocked (\\_ -> threadDelay 1000000000)
          hit awaitBlocked (\\_ -> atomically (\\_ -> check (readTVar v)))
          hit awaitBlocked (\\_ -> hole)
          putMVar empty 1
          print (hole, takeMVar full, tryTakeMVar full)
        """,
        "Left 7",
        "Left 7",
        "Left 7",
        "Left 7",
        "Left 7",
        "Left 7",
        "Left 7",
        "(2,0,Nothing)");
  }

  @Test
  void threadKilledBeforeItStartsNeverRuns() {
    assertPrints(
        STEPPED,
        """
        main = do
          t <- forkIO (\\_ -> putStrLn "ran")
          killThread t
          awaitFinished t
          killThread t
          print (threadStatus t)
        """,
        "ThreadFinished");
  }

  @EachMachine
  void throwToItselfIgnoresTheMask(String flags) {
    assertPrints(
        flags,
        """
        main = print (try (\\_ -> uninterruptibleMask_ (\\_ -> do { throwTo (myThreadId ()) 7; putStrLn "went on" })))
        """,
        "Left 7");
  }

  @EachMachine
  void thunkInterruptedUnderAMaskResumesUnderItAndLeavesTheResumersAlone(String flags) {
    assertPrints(
        flags,
        """
        main = do
          m <- newEmptyMVar ()
          let shared = mask_ (\\_ -> do { takeMVar m; getMaskingState# () })
          t <- forkBlocked (\\_ -> try (\\_ -> shared))
          throwTo t 7
          awaitFinished t
          putMVar m 1
          print (uninterruptibleMask_ (\\_ -> do { inside <- shared; after <- getMaskingState# (); [inside, after] }))
        """,
        "[1,2]");
  }

  @Test
  void maskedThreadMayUseTwiceItsStackButNoMore() {
    assertPrints(
        "-K24k",
        """
        depth n = if n == 0 then 0 else 1 + depth (n - 1)
        deepest n = case try (\\_ -> depth n) of { Right _ -> deepest (n + 50); Left _ -> n }
        main = do
          n <- deepest 0
          print (try (\\_ -> mask_ (\\_ -> depth n - n)))
          print (try (\\_ -> mask_ (\\_ -> depth (3 * n))))
          print (try (\\_ -> depth (n + 50)))
        """,
        "Right 0",
        "Left StackOverflow",
        "Left StackOverflow");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc -N2", "--copying-gc"})
  void uninterruptibleThreadsThatThrowToEachOtherAreReportedAsDeadlocked(String flags) {
    String source =
        """
        main = uninterruptibleMask_ (\\_ -> do { me <- myThreadId (); t <- forkBlocked (\\_ -> throwTo me 1); throwTo t 2 })
        """;
    assertThatThrownBy(() -> assertPrints(flags, source))
        .isInstanceOf(StgException.class)
        .hasMessageContainingAll("deadlock", "throwTo");
  }

  @EachMachine
  void senderWaitsUntilTheTargetUnmasks(String flags) {
    assertPrints(
        flags,
        """
        main = do
          go <- newIORef False
          result <- newEmptyMVar ()
          let busy _ = if readIORef go then putStrLn "still masked" else do { yield (); busy () }
          target <- mask_ (\\_ -> forkIO (\\_ -> putMVar result $! try (\\_ -> do { busy (); unmaskAsyncExceptions# (\\_ -> 0) })))
          sender <- forkBlocked (\\_ -> throwTo target 7)
          performGC ()
          writeIORef go True
          print (takeMVar result)
          awaitFinished sender
        """,
        "still masked",
        "Left 7");
  }

  @EachMachine
  void blockingIsInterruptibleUnderMaskButNotUnderUninterruptibleMask(String flags) {
    assertPrints(
        flags,
        """
        main = do
          m <- newEmptyMVar ()
          result <- newEmptyMVar ()
          let wait _ = putMVar result $! try (\\_ -> takeMVar m)
          throwTo (mask_ (\\_ -> forkIO wait)) 7
          print (takeMVar result)
          target <- uninterruptibleMask_ (\\_ -> forkBlocked wait)
          sender <- forkBlocked (\\_ -> throwTo target 8)
          putMVar m 1
          print (takeMVar result)
          awaitFinished sender
        """,
        "Left 7",
        "Right 1");
  }

  @EachMachine
  void killingAWaitingSenderWithdrawsItsException(String flags) {
    assertPrints(
        flags,
        """
        main = do
          m <- newEmptyMVar ()
          result <- newEmptyMVar ()
          target <- uninterruptibleMask_ (\\_ -> forkBlocked (\\_ -> putMVar result $! try (\\_ -> do { takeMVar m; unmaskAsyncExceptions# (\\_ -> 1) })))
          killThread (forkBlocked (\\_ -> throwTo target 7))
          putMVar m ()
          print (takeMVar result)
        """,
        "Right 1");
  }

  @EachMachine
  void ofTwoMaskedThreadsThatThrowToEachOtherExactlyOneIsHit(String flags) {
    assertPrints(
        flags,
        """
        duel _ = do
          hits <- newEmptyMVar ()
          first <- newEmptyMVar ()
          second <- newEmptyMVar ()
          let fight other = mask_ (\\_ -> forkIO (\\_ -> do { n <- catch (\\_ -> do { t <- uninterruptibleMask_ (\\_ -> takeMVar other); throwTo t 1; 0 }) id; uninterruptibleMask_ (\\_ -> putMVar hits n) }))
          a <- fight first
          b <- fight second
          putMVar first b
          putMVar second a
          takeMVar hits + takeMVar hits
        main = print (all (== 1) (mapM duel [1..100]))
        """,
        "True");
  }
}
