package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.assertPrints;

import dev.gharial.runtime.MachineFixture.EachMachine;

/** The collector's special objects, used from the language. */
class MachineObjectsTest {
  @EachMachine
  void finalizerRunsOnceAsAThreadThatMayBlock(String flags) {
    assertPrints(
        flags,
        """
        main = do
          gate <- newEmptyMVar ()
          done <- newEmptyMVar ()
          key <- newIORef 0
          weak <- mkWeak key 5 (\\_ -> do { takeMVar gate; putMVar done $! threadNumber# (myThreadId ()) })
          performGC ()
          print (deRefWeak weak, readIORef key)
          performGC ()
          putMVar gate ()
          print (takeMVar done > 1, deRefWeak weak, finalize weak)
        """,
        "(Just 5,0)",
        "(True,Nothing,())");
  }

  @EachMachine
  void weakPointerToAResurrectedThreadStaysAlive(String flags) {
    assertPrints(
        flags,
        """
        main = do
          gate <- newEmptyMVar ()
          t <- forkBlocked (\\_ -> catch (\\_ -> takeMVar (newEmptyMVar ())) (\\e -> do { putMVar gate e; putMVar gate (); putMVar gate () }))
          weak <- mkWeakNoFinalizer# t 1
          performGC ()
          print (takeMVar gate, deRefWeak weak)
          takeMVar gate
        """,
        "(BlockedIndefinitelyOnMVar,Just 1)");
  }

  @EachMachine
  void stableNamesAndPointersOutlastMoves(String flags) {
    assertPrints(
        flags,
        """
        main = do
          x <- newIORef 1
          name <- makeStableName x
          pointer <- newStablePtr (map (* 2) [1..3])
          churn 5000
          performGC ()
          print (hashStableName name == hashStableName (makeStableName x), hashStableName name == hashStableName (makeStableName (newIORef 1)))
          print (deRefStablePtr pointer)
          freeStablePtr pointer
          name
        """,
        "(True,False)",
        "[2,4,6]");
  }

  @EachMachine
  void regionHoldsAnEvaluatedCopyAndRefusesFunctions(String flags) {
    assertPrints(
        flags,
        """
        main = do
          region <- compactNew# ()
          xs <- compactAdd region (map (\\n -> (n, Just n)) [1..500])
          ring <- compactAddWithSharing region (let r = 1 : 2 : r in r)
          performGC ()
          print (sum (map fst xs), take 3 ring, compactContains# region xs, compactContains# region [1])
          print (nameOf# (try (\\_ -> compactAdd region (Just id))) !! 0 == 'L')
        """,
        "(125250,[1,2,1],True,False)",
        "True");
  }

  @EachMachine
  void bytesOfEveryKindKeepTheirContentsAndCheckTheirBounds(String flags) {
    assertPrints(
        flags,
        """
        main = forM_ [newByteArray#, newPinnedByteArray#, mallocForeignPtrBytes#] $ \\new -> do
          bytes <- new 24
          writeIntArray# bytes 2 (-5)
          writeWord8Array# bytes 0 200
          churn 3000
          performGC ()
          print (readIntArray# bytes 2, readWord8Array# bytes 0, catch (\\_ -> readIntArray# bytes 3) (const 0))
        """,
        "(-5,200,0)",
        "(-5,200,0)",
        "(-5,200,0)");
  }
}
