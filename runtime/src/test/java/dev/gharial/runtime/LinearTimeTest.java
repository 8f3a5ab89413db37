package dev.gharial.runtime;

import dev.gharial.runtime.MachineFixture.EachMachine;

/** Jobs of a size that takes a moment in linear time, and minutes or for ever in any other. */
class LinearTimeTest {
  private static void assertPrints(String flags, String source, String... lines) {
    try (Heap heap = MachineFixture.open("-A1m " + flags)) {
      MachineFixture.assertPrints(heap, source, lines);
    }
  }

  @EachMachine
  void largeTransactionRunsBesideOtherCommits(String flags) {
    assertPrints(
        flags,
        """
        main = do
          vs <- mapM newTVar [1..50000]
          other <- newTVar 0
          forkIO (\\_ -> forever (\\_ -> do { atomically (\\_ -> modifyTVar' other (+ 1)); yield () }))
          atomically (\\_ -> forM_ vs (\\v -> do { modifyTVar' v (+ 1); yield () }))
          print (sum (map readTVarIO vs))
        """,
        "1250075000");
  }

  @EachMachine
  void transactionRetriesOnManyVariables(String flags) {
    assertPrints(
        flags,
        """
        main = do
          vs <- mapM newTVar (replicate 50000 False)
          t <- forkBlocked (\\_ -> atomically (\\_ -> check (any readTVar vs)))
          atomically (\\_ -> writeTVar (last vs) True)
          awaitFinished t
          putStrLn "woken"
        """,
        "woken");
  }

  @EachMachine
  void longChainsAndDeepNestsOfAlternativesFinish(String flags) {
    assertPrints(
        flags,
        """
        bump v = modifyTVar' v (+ 1)
        chain vs = case vs of { [] -> (); v : rest -> orElse (\\_ -> do { bump v; retry () }) (\\_ -> chain rest) }
        nest vs end = case vs of { [] -> end (); v : rest -> orElse (\\_ -> do { bump v; nest rest end }) end }
        main = do
          vs <- mapM newTVar (replicate 30000 0)
          atomically (\\_ -> do { chain vs; orElse (\\_ -> nest vs retry) id; nest vs id })
          print (sum (map readTVarIO vs))
        """,
        "30000");
  }

  @EachMachine
  void regionGrowsByOneCellAtATime(String flags) {
    assertPrints(
        flags,
        """
        grow region n xs = if n == 0 then xs else do { ys <- compactAdd region (n : xs); grow region (n - 1) ys }
        main = print (sum (grow (compactNew# ()) 40000 []))
        """,
        "800020000");
  }

  @EachMachine
  void lazyListIsCompactedInConstantStack(String flags) {
    assertPrints(
        flags + " -K64k",
        "main = print (sum (compactAdd (compactNew# ()) (map (* 2) [1..30000])))\n",
        "900030000");
  }

  @EachMachine
  void sharedAndCyclicDataIsCompactedWithoutFollowingEveryPath(String flags) {
    assertPrints(
        flags + " -K64k",
        """
        data Link = Link previous value next
        diamond n = if n == 0 then () else let below = diamond (n - 1) in (id below, id below)
        links previous n = if n == 0 then () else let this = Link previous n (links this (n - 1)) in this
        bytes x = do { region <- compactNew# (); compactAddWithSharing region x; compactSize# region }
        main = do
          let shared = [1..20000]
          print (bytes (diamond 20000) < 500000)
          print (bytes (links () 20000) < 1000000)
          print (bytes (map (\\i -> (shared, i)) shared) < 2000000)
        """,
        "True",
        "True",
        "True");
  }
}
