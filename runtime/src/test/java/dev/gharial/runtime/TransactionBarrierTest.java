package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.watch;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.plan.Plans;
import dev.gharial.runtime.stepping.Cycles;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Records and their chunks grow old in the middle of a transaction. The heap checker fails the run
 * if a write to one is not remembered, or hides from the marker what was reachable at the snapshot.
 */
class TransactionBarrierTest {
  @Test
  void youngRecordOfAnOldThreadSurvives() {
    assertPrints(
        STEPPED,
        "main = do { performGC (); print (atomically (\\_ -> do { performMinorGC (); 42 })) }\n",
        "42");
  }

  @Test
  void youngChunkOfAnOldRecordSurvives() {
    assertPrints(
        STEPPED,
        """
        main = print $ atomically $ \\_ -> do
          v <- newTVar 42
          performGC ()
          readTVar v
          performMinorGC ()
          readTVar v
        """,
        "42");
  }

  @Test
  void youngVariableInAnOldChunkSurvives() {
    assertPrints(
        STEPPED,
        """
        main = print $ atomically $ \\_ -> do
          readTVar (newTVar 0)
          performGC ()
          v <- newTVar 42
          readTVar v
          performMinorGC ()
          readTVar v
        """,
        "42");
  }

  @Test
  void youngContentInAnOldChunkSurvives() {
    assertPrints(
        STEPPED,
        """
        main = print $ atomically $ \\_ -> do
          readTVar (newTVar 0)
          v <- newTVar 0
          performGC ()
          awaitFinished $! forkIO (\\_ -> atomically (\\_ -> writeTVar v $! newIORef 42))
          readTVar v
          performMinorGC ()
          readIORef (readTVar v)
        """,
        "42");
  }

  @Test
  void youngIndexOfAnOldRecordSurvives() {
    assertPrints(
        STEPPED,
        """
        main = print $ atomically $ \\_ -> do
          vs <- mapM newTVar [1..17]
          performGC ()
          mapM_ readTVar vs
          performGC ()
          startGC# ()
          mapM_ (readTVar . newTVar) [1..17]
          performGC ()
          sum (map readTVar vs)
        """,
        "153");
  }

  @Test
  void youngEntriesThatAnOldRecordTakesOverSurvive() {
    assertPrints(
        STEPPED,
        """
        main = print $ atomically $ \\_ -> do
          vs <- mapM newTVar [1..20]
          flip orElse (\\_ -> sum (map readTVar vs)) $ \\_ -> do
            performGC ()
            orElse (\\_ -> forM_ vs (\\v -> writeTVar v 0)) retry
            performMinorGC ()
            retry ()
        """,
        "210");
  }

  @ParameterizedTest
  @ValueSource(strings = {"42", "throwSTM 42"})
  void recordThatEndsDuringAMarkSurvivesIt(String ending) {
    assertPrints(
        STEPPED,
        """
        main = do
          result <- catch (\\_ -> atomically (\\_ -> do { performGC (); startGC# (); %s })) id
          performGC ()
          print result
        """
            .formatted(ending),
        "42");
  }

  /** The marker sees the thread point to the nested record, and the parent moves before it does. */
  @Test
  void threadFollowsAParentRecordThatCompactionMoves() {
    List<String> lines = new ArrayList<>();
    watch(
        STEPPED + " --compaction=always --aging=off",
        """
        main = print $ atomically $ \\_ -> do
          performGC ()
          orElse (\\_ -> do { startGC# (); putStrLn "nested" }) retry
          performGC ()
          42
        """,
        (heap, line) -> {
          lines.add(line);
          NonmovingCollector old = Plans.collectorOf(heap.storage);
          while (line.equals("nested") && old.phase() != Phase.SWEEPING) {
            assertThat(heap.storage.plan.cycles().step()).isTrue();
          }
          Cycles.setStepSize(heap.storage, 1);
        });
    assertThat(lines).containsExactly("nested", "42");
  }
}
