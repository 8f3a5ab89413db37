package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.assertPrints;

import dev.gharial.runtime.MachineFixture.EachMachine;

/** Software transactional memory. */
class TransactionTest {
  @EachMachine
  void transfersConserveTheTotalAndNoAuditSeesOtherwise(String flags) {
    assertPrints(
        flags + " -C0",
        """
        total accounts = atomically (\\_ -> foldl' (\\n a -> n + readTVar a) 0 accounts)
        transfer from to = atomically (\\_ -> do { modifyTVar' from (subtract 3); churn 20; modifyTVar' to (+ 3) })
        main = do
          accounts <- mapM newTVar (replicate 12 100)
          tellers <- forM [1..3] (\\k -> spawn (\\_ -> forM_ [1..120] (\\i -> transfer (accounts !! mod (i * k) 12) (accounts !! mod (i * 5 + k) 12))))
          print (all (\\_ -> total accounts == 1200) [1..100])
          mapM_ takeMVar tellers
          print (total accounts, any (\\a -> readTVarIO a /= 100) accounts)
        """,
        "True",
        "(1200,True)");
  }

  @EachMachine
  void retryWaitsForAnyVariableOfEitherBranch(String flags) {
    assertPrints(
        flags,
        """
        claim v = do { n <- readTVar v; check (n > 0); writeTVar v 0; n }
        main = do
          a <- newTVar 0
          b <- newTVar 0
          result <- newEmptyMVar ()
          forM_ [(a, 1), (b, 2)] $ \\pair -> do
            forkBlocked (\\_ -> putMVar result $! atomically (\\_ -> orElse (\\_ -> claim a) (\\_ -> claim b)))
            performGC ()
            atomically (\\_ -> writeTVar (fst pair) (snd pair))
            print (takeMVar result, readTVarIO a, readTVarIO b)
        """,
        "(1,0,0)",
        "(2,0,0)");
  }

  @EachMachine
  void orElseKeepsOnlyTheWritesOfTheBranchThatFinishes(String flags) {
    assertPrints(
        flags,
        """
        main = do
          vs <- mapM newTVar (replicate 20 0)
          let add n = mapM_ (\\v -> modifyTVar' v (+ n)) vs
          atomically $ \\_ -> do
            add 1
            orElse (\\_ -> do { add 10; orElse (\\_ -> add 100) retry; retry () }) (\\_ -> orElse (\\_ -> add 1000) retry)
          print (sum (map readTVarIO vs))
        """,
        "20020");
  }

  @EachMachine
  void retryUndoesFinishedBranchesWhetherTheyWroteMoreOrLessThanItsOwn(String flags) {
    assertPrints(
        flags,
        """
        main = forM_ [(3, 60), (60, 3), (40, 40)] $ \\sizes -> do
          vs <- mapM newTVar [1..70]
          let add n some = mapM_ (\\v -> modifyTVar' v (+ n)) some
              attempt _ = do
                add 100 (take (fst sizes) vs)
                orElse (\\_ -> add 1000 (take (snd sizes) (drop 1 vs))) retry
                add 10000 vs
                retry ()
          atomically (\\_ -> do { add 1 vs; orElse attempt id })
          print (sum (map readTVarIO vs))
        """,
        "2555",
        "2555",
        "2555");
  }

  /** The history of commits is long enough for the first two bursts, and not for the last. */
  @EachMachine
  void largeTransactionRunsAgainOnlyIfOneOfItsOwnVariablesChanges(String flags) {
    assertPrints(
        flags,
        """
        main = forM_ [0, 10, 150] $ \\burst -> do
          vs <- mapM newTVar (replicate 200 0)
          other <- newTVar 0
          runs <- newIORef 0
          let bump v = atomically (\\_ -> modifyTVar' v (+ 1))
              meanwhile action = awaitFinished $! forkIO action
          total <- atomically $ \\_ -> do
            modifyIORef' runs (+ 1)
            mapM_ readTVar vs
            meanwhile (\\_ -> bump other)
            when (readIORef runs == 1) $ meanwhile $ \\_ -> do
              bump (vs !! 7)
              replicateM_ burst (\\_ -> bump other)
            sum (map readTVar vs)
          print (total, readIORef runs)
        """,
        "(1,2)",
        "(1,2)",
        "(1,2)");
  }

  @EachMachine
  void transactionThatLoopsOnAStaleValueIsRestarted(String flags) {
    assertPrints(
        flags,
        """
        main = forM_ [\\_ -> spin 1, \\_ -> forever yield, \\_ -> orElse (\\_ -> spin 1) retry] $ \\loop -> do
          v <- newTVar False
          looping <- newEmptyMVar ()
          forkIO (\\_ -> do { takeMVar looping; atomically (\\_ -> writeTVar v True) })
          print (atomically (\\_ -> readTVar v || do { putMVar looping (); loop () }))
        """,
        "True",
        "True",
        "True");
  }

  @EachMachine
  void exceptionRollsBackToItsHandlerOrAbortsTheTransaction(String flags) {
    assertPrints(
        flags,
        """
        main = do
          v <- newTVar 0
          print (atomically (\\_ -> do { writeTVar v 1; catchSTM (\\_ -> do { writeTVar v 2; throwSTM 10 }) (\\e -> e + readTVar v) }))
          print (try (\\_ -> atomically (\\_ -> do { writeTVar v 3; throwSTM 20 })))
          print (readTVarIO v)
        """,
        "11",
        "Left 20",
        "1");
  }

  @EachMachine
  void asynchronousExceptionPassesCatchSTMAndItsThunkRunsTheTransactionAgain(String flags) {
    assertPrints(
        flags,
        """
        main = do
          v <- newTVar 0
          gate <- newEmptyMVar ()
          let result = atomically (\\_ -> do { modifyTVar' v (+ 1); catchSTM (\\_ -> readMVar gate) (\\_ -> putStrLn "caught") })
          t <- forkBlocked (\\_ -> result)
          killThread t
          awaitFinished t
          print (readTVarIO v)
          putMVar gate 5
          print (result, readTVarIO v)
        """,
        "0",
        "(5,1)");
  }

  @EachMachine
  void nestingAndUseOutsideATransactionAreRefused(String flags) {
    assertPrints(
        flags,
        """
        refused action = catch action (\\e -> putStrLn (dropWhile (/= ' ') (displayException e)))
        main = do
          v <- newTVar 0
          refused (\\_ -> atomically# (\\_ -> do { writeTVar v 1; atomically# (\\_ -> 0) }))
          refused (\\_ -> readTVar# v)
          print (atomically (\\_ -> readTVar v))
        """,
        " atomically#: it cannot be nested",
        " readTVar#: it must be used inside atomically",
        "0");
  }
}
