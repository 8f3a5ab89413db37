package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.assertPrints;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.MachineFixture.EachMachine;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Loops that run in constant space under GHC do so here. */
class ConstantSpaceTest {
  private static void assertPrintsWithin(String flags, String source, String... lines) {
    try (Heap heap = MachineFixture.open("-M8m -K64k " + flags)) {
      assertPrints(heap, source, lines);
    }
  }

  @EachMachine
  void tailCallThroughALazyArgumentTakesNoStack(String flags) {
    assertPrintsWithin(
        flags,
        """
        count total i = when (i < 50000) (do { modifyIORef' total (+ i); count total (i + 1) })
        apply i = if i == 0 then 7 else id $ apply (i - 1)
        orDefault i = if i == 0 then 8 else fromMaybe (orDefault (i - 1)) Nothing
        select i = if i == 0 then 9 else fst (select (i - 1), 0)
        main = do
          total <- newIORef 0
          count total 0
          print (readIORef total)
          print (foldr (\\x rest -> x > 0 && rest) True [1 .. 50000])
          print (concatMap (\\x -> if x == 50000 then [x] else []) [1 .. 50000])
          print (apply 50000, orDefault 50000, select 50000)
        """,
        "1249975000",
        "True",
        "[50000]",
        "(7,8,9)");
  }

  @EachMachine
  void squeezedThunksShareTheValueTheExceptionAndTheFrozenWork(String flags) {
    assertPrints(
        flags,
        """
        main = do
          gate <- newEmptyMVar ()
          runs <- newIORef 0
          let inner = do { modifyIORef' runs (+ 1); 1 + takeMVar gate }
              middle = id inner
              outer = id middle
              failing = error "both"
              around = id failing
              ping = id pong
              pong = id ping
          first <- forkBlocked (\\_ -> outer)
          second <- spawn (\\_ -> middle)
          killThread first
          putMVar gate 41
          print (takeMVar second, inner, outer, readIORef runs)
          mapM_ (\\x -> putStrLn (catch (\\_ -> x) displayException)) [around, failing, ping, pong]
        """,
        "(42,42,42,1)",
        "both",
        "both",
        "NonTermination",
        "NonTermination");
  }

  @EachMachine
  void framesThatRestoreTheMaskCancel(String flags) {
    assertPrintsWithin(
        flags,
        """
        restart i = if i == 0 then getMaskingState# () else catch (\\_ -> throwIO 1) (\\_ -> restart (i - 1))
        serve i = if i == 0 then getMaskingState# () else mask (\\restore -> restore (\\_ -> serve (i - 1)))
        lazily i = mask (\\restore -> when (i > 0) (restore (\\_ -> when True (lazily (i - 1)))))
        toggle i = if i == 0 then 0 else maskUninterruptible# (\\_ -> maskAsyncExceptions# (\\_ -> toggle (i - 1)))
        main = forM_ [restart, serve, lazily, toggle] (\\loop -> do
          result <- loop 30000
          print (result, getMaskingState# ()))
        """,
        "(1,0)",
        "(0,0)",
        "((),0)",
        "(0,0)");
  }

  @EachMachine
  void restoreGivesBackTheStateAtTheCallOfMask(String flags) {
    assertPrints(
        flags,
        """
        probe _ = mask (\\restore -> uninterruptibleMask_ (\\_ -> restore getMaskingState#))
        main = print (probe (), mask_ probe, uninterruptibleMask_ probe)
        """,
        "(0,1,2)");
  }

  @EachMachine
  void longOutputIsWrittenAsItIsMade(String flags) {
    assertPrintsWithin(
        flags,
        "main = print [1 .. 100000]\n",
        IntStream.rangeClosed(1, 100_000)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining(",", "[", "]")));
  }

  @EachMachine
  void linesOfLongOutputFromTwoThreadsDoNotMix(String flags) {
    StringBuilder out = new StringBuilder();
    try (Heap heap = MachineFixture.open("-C0 " + flags)) {
      MachineFixture.compile(
              """
              say c _ = putStr (concat (replicate 500 (replicate 100 c ++ "\\n")))
              main = mapM_ takeMVar (mapM (spawn . say) "ab")
              """)
          .run(heap, out, out);
    }
    assertThat(out.toString().lines()).hasSize(1000).containsOnly("a".repeat(100), "b".repeat(100));
  }

  @EachMachine
  void finalizersKeepUpWithABusyThread(String flags) {
    try (Heap heap = MachineFixture.open("-M24m -A256k -C0.001 " + flags)) {
      assertPrints(
          heap,
          """
          main = do
            stuck <- newEmptyMVar ()
            closed <- newTVar 0
            mkWeak (newIORef 0) () (\\_ -> takeMVar stuck)
            replicateM_ 200000 (\\_ -> mkWeak (newIORef 0) () (\\_ -> atomically (\\_ -> modifyTVar' closed (+ 1))))
            performGC ()
            atomically (\\_ -> check (readTVar closed == 200000))
            putMVar stuck ()
            print (threadNumber# (forkIO id) < 20000)
          """,
          "True");
    }
  }
}
