package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.open;

import dev.gharial.runtime.MachineFixture.EachMachine;
import org.junit.jupiter.api.Test;

/** Application, updates, blackholes and stacks. */
class EvaluationTest {
  @EachMachine
  void functionsTakeTooFewAndTooManyArguments(String flags) {
    assertPrints(
        flags,
        """
        add3 a b c = a * 100 + b * 10 + c
        pick n = if n == 0 then add3 else \\a -> add3 (a + 1)
        main = do
          one <- add3 1
          two <- one 2
          performGC ()
          putStrLn (unwords [closureType# one, closureType# two])
          print (two 3, one 4 5, pick 0 1 2 3, pick 1 1 2 3, id id id one 6 7)
          print (sum (zipWith id (map (add3 1 . const 0) [1..3000]) (repeat 1)))
        """,
        "PAP PAP",
        "(123,145,123,223,167)",
        "303000");
  }

  @EachMachine
  void thunkIsEvaluatedOnceAndOnlyIfNeeded(String flags) {
    assertPrints(
        flags,
        """
        main = do
          let x = do { putStrLn "x"; 21 }
              unused = putStrLn "unused"
          performGC ()
          print (const x unused + x)
          performGC ()
          print x
        """,
        "x",
        "42",
        "21");
  }

  @EachMachine
  void updateWakesEveryThreadThatWaitsOnTheBlackhole(String flags) {
    assertPrints(
        flags,
        """
        main = do
          gate <- newEmptyMVar ()
          results <- newEmptyMVar ()
          let shared = do { n <- takeMVar gate; putStrLn "once"; n + 1 }
          forM_ [1..5] (\\i -> forkBlocked (\\_ -> putMVar results $! shared * i))
          putStrLn (closureType# shared)
          performGC ()
          putMVar gate 9
          print (sum (map (\\_ -> takeMVar results) [1..5]))
        """,
        "BLACKHOLE",
        "once",
        "150");
  }

  @EachMachine
  void threadsThatRaceForThunksDoTheirEffectsOnce(String flags) {
    assertPrints(
        flags + " -C0 -A256k",
        """
        count n = if n == 0 then 0 else count (n - 1)
        main = do
          effects <- newTVar 0
          let work i = do { count 40; atomically (\\_ -> modifyTVar' effects (+ 1)); i }
              shared = map work [1..1500]
          results <- mapM (\\_ -> spawn (\\_ -> sum shared)) [1..3]
          print (map takeMVar results)
          print (readTVarIO effects)
        """,
        "[1125750,1125750,1125750]",
        "1500");
  }

  @EachMachine
  void thunksThatNeedEachOtherFailEveryTimeTheyAreEntered(String flags) {
    assertPrints(
        flags,
        """
        main = do
          let a = id b
              b = id a
              c = id c
          forM_ [a, a, b, c, c] (\\x -> print (try (\\_ -> x)))
        """,
        "Left NonTermination",
        "Left NonTermination",
        "Left NonTermination",
        "Left NonTermination",
        "Left NonTermination");
  }

  @EachMachine
  void thunkThatRaisedRaisesAgainWithoutRunning(String flags) {
    assertPrints(
        flags,
        """
        main = do
          let bad = do { putStrLn "run"; throw 7 }
              outer = bad + 1
          print (try (\\_ -> outer))
          performGC ()
          print (try (\\_ -> bad), try (\\_ -> outer))
        """,
        "run",
        "Left 7",
        "(Left 7,Left 7)");
  }

  @EachMachine
  void workFrozenAcrossChunksIsResumedTwiceWithoutRepeating(String flags) {
    assertPrints(
        flags + " -kc4k",
        """
        descend gate n = if n == 0 then do { putStrLn "bottom"; takeMVar gate + takeMVar gate } else 1 + descend gate (n - 1)
        interrupt x = do { t <- forkBlocked (\\_ -> x); killThread t; awaitFinished t; performGC () }
        main = do
          gate <- newMVar 10000
          let deep = descend gate 3000
          interrupt deep
          interrupt deep
          putMVar gate 20000
          print deep
        """,
        "bottom",
        "33000");
  }

  @EachMachine
  void smallestChunksHoldADeepRecursion(String flags) {
    assertPrints(
        flags + " -ki0 -kc0 -A256k",
        """
        zigzag n = if n == 0 then 0 else foldr (+) 0 [1..20] + zigzag (n - 1)
        main = print (foldr (+) 0 [1..2000], zigzag 100)
        """,
        "(2001000,21000)");
  }

  @EachMachine
  void overflowIsCaughtAndTheThreadGoesOn(String flags) {
    assertPrints(
        flags + " -K128k",
        """
        endless n = 1 + endless n
        main = do
          print (try (\\_ -> endless 0))
          print (try (\\_ -> foldr (+) 0 [1..100000]))
          print (foldr (+) 0 [1..100])
        """,
        "Left StackOverflow",
        "Left StackOverflow",
        "5050");
  }

  @Test
  void stackMayReachALimitBelowTheChunkSize() {
    assertPrints(
        "-K24k",
        """
        depth n = if n == 0 then 0 else 1 + depth (n - 1)
        main = print (try (\\_ -> depth 200), try (\\_ -> depth 5000))
        """,
        "(Right 200,Left StackOverflow)");
  }

  @Test
  void rightFoldOverTenMillionElementsFinishes() {
    try (Heap heap = open("")) {
      assertPrints(heap, "main = print (foldr (+) 0 [1..10000000])\n", "50000005000000");
    }
  }
}
