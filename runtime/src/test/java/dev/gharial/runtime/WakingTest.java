package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.assertPrints;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.MachineFixture.EachMachine;
import dev.gharial.runtime.telemetry.CollectionRecord;
import dev.gharial.runtime.telemetry.Observer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Many threads wake in batches, with safepoints between, and to a program all at once. */
class WakingTest {
  private static final String ROOMY = " -A512k";

  /** A crowd is several batches of threads. Each is blocked before the next starts. */
  private static final String CROWD =
      """
      size = 700
      crowd action = mapM (\\i -> forkBlocked (\\_ -> action i)) [1 .. size]
      isBlocked t = case threadStatus t of { ThreadBlocked -> True; _ -> False }
      note log x = atomically (\\_ -> modifyTVar' log (\\xs -> x : xs))
      inOrder log = all id (zipWith (==) (reverse (readTVarIO log)) [1 ..])
      """;

  @EachMachine
  void noWaiterIsBlockedAfterACommit(String flags) {
    assertPrints(
        flags + ROOMY,
        CROWD
            + """
            main = do
              gates <- mapM newTVar [False, False]
              ts <- crowd (\\i -> atomically (\\_ -> check (readTVar (gates !! rem i 2))))
              atomically (\\_ -> forM_ gates (\\gate -> writeTVar gate True))
              print (any isBlocked (reverse ts))
              mapM_ awaitFinished ts
            """,
        "False");
  }

  @EachMachine
  void everyReaderAndOneTakerGetTheFirstValue(String flags) {
    assertPrints(
        flags + ROOMY,
        CROWD
            + """
            main = do
              box <- newEmptyMVar ()
              log <- newTVar []
              taker <- forkBlocked (\\_ -> note log $! takeMVar box)
              ts <- crowd (\\_ -> note log $! readMVar box)
              forkIO (\\_ -> do { yield (); tryReadMVar box })
              putMVar box 1
              print (tryPutMVar box 2)
              mapM_ awaitFinished (taker : ts)
              print (sum (readTVarIO log), takeMVar box)
            """,
        "True",
        "(701,2)");
  }

  @EachMachine
  void everyUnreachableThreadGetsItsException(String flags) {
    assertPrints(
        flags + ROOMY,
        CROWD
            + """
            abandon count = do
              box <- newEmptyMVar ()
              crowd $ \\_ -> catch (\\_ -> takeMVar box) $ \\_ -> do
                tryPutMVar box ()
                atomically (\\_ -> modifyTVar' count (+ 1))
              ()
            main = do
              count <- newTVar 0
              newStablePtr count
              abandon count
              atomically (\\_ -> check (readTVar count == size))
              print (readTVarIO count)
            """,
        "700");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gate <- newTVar False; ts <- crowd (\\i -> do { atomically (\\_ -> check (readTVar gate));"
            + " note log i }); atomically (\\_ -> writeTVar gate True)",
        "gate <- newEmptyMVar (); let { x = takeMVar gate }; forkBlocked (\\_ -> x);"
            + " ts <- crowd (\\i -> do { x; note log i }); putMVar gate ()",
        "gate <- newEmptyMVar (); t <- uninterruptibleMask_ (\\_ -> forkBlocked (\\_ -> takeMVar gate));"
            + " ts <- crowd (\\i -> do { killThread t; note log i }); putMVar gate ()",
        "ts <- mapM (\\i -> forkIO (\\_ -> do { threadDelay 0; note log i })) [1 .. size]"
      })
  void threadsRunInTheOrderInWhichTheyWaited(String scene) {
    assertPrints(
        "-C1000" + ROOMY,
        CROWD
            + "main = do { log <- newTVar []; "
            + scene
            + "; mapM_ awaitFinished ts; print (length (readTVarIO log), inOrder log) }\n",
        "(700,True)");
  }

  @Test
  void collectionComesBetweenTheBatchesOfOldThreadsThatGetAYoungValue() {
    assertThat(
            entriesOfTheCollectionAfterTheLine(
                """
                main = do
                  box <- newEmptyMVar ()
                  replicateM_ 20000 (\\_ -> forkIO (\\_ -> readMVar box))
                  yield ()
                  performGC ()
                  putStrLn "before"
                  putMVar box $! newIORef 0
                  performMinorGC ()
                """))
        .isBetween(1L, 5000L);
  }

  @Test
  void collectionComesBetweenTheChunksOfADeepStackThatAnExceptionUnwinds() {
    assertThat(
            entriesOfTheCollectionAfterTheLine(
                """
                bottom _ = do { performGC (); putStrLn "before"; throw (Just 1) }
                nest n = if n == 0 then bottom () else let x = nest (n - 1) in x + 1
                main = do
                  try (\\_ -> nest 20000)
                  performMinorGC ()
                """))
        .isBetween(1L, 5000L);
  }

  /** From the program's one line on, the remembered set may gain few entries. */
  private static long entriesOfTheCollectionAfterTheLine(String source) {
    List<Long> entries = new ArrayList<>();
    Observer observer =
        new Observer() {
          @Override
          public void collected(CollectionRecord collection) {
            entries.add(collection.rememberedEntries);
          }
        };
    MachineFixture.watch(
        "--collector-thread=off -A64m -O64m -C1000",
        source,
        (heap, line) -> {
          heap.storage.attachments.ofCurrentThread().workspace.allowRemembered(1000);
          heap.storage.observers.add(observer);
        });
    return entries.getFirst();
  }
}
