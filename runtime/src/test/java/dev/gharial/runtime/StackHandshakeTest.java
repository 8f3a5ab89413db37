package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.reachable;
import static dev.gharial.runtime.MachineFixture.typeOf;
import static dev.gharial.runtime.MachineFixture.watch;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Stacks;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * An old stack is scanned after the snapshot, and before its thread changes it. The heap checker
 * fails the run if what was reachable at the snapshot is left unmarked.
 */
class StackHandshakeTest {
  @Test
  void objectPoppedFromAWokenThreadSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          gate <- newEmptyMVar ()
          result <- newEmptyMVar ()
          forkBlocked (\\_ -> do { secret <- newIORef 42; takeMVar gate; putMVar result secret })
          performGC ()
          startGC# ()
          putMVar gate ()
          found <- takeMVar result
          performGC ()
          print (readIORef found)
        """,
        "42");
  }

  @Test
  void objectsInOlderChunksSurviveAReturnThroughThem() {
    assertPrints(
        STEPPED + " -kc2k",
        """
        descend n = if n == 0 then do { performGC (); startGC# (); [] } else do { v <- newIORef n; rest <- descend (n - 1); v : rest }
        main = do
          found <- descend 500
          performGC ()
          print (sum (map readIORef found))
        """,
        "125250");
  }

  @Test
  void snapshotLeavesTheStacksOfBlockedThreadsToTheMarker() {
    Map<String, Long> unscanned = new HashMap<>();
    watch(
        STEPPED,
        """
        main = do
          gate <- newEmptyMVar ()
          forM_ [1..100] (\\_ -> forkBlocked (\\_ -> forever (\\_ -> takeMVar gate)))
          performGC ()
          startGC# ()
          putStrLn "snapshot"
          putMVar gate ()
          yield ()
          putStrLn "woken"
          performGC ()
          putStrLn "marked"
          putMVar gate ()
        """,
        (heap, line) ->
            unscanned.put(
                line,
                reachable(heap).stream()
                    .filter(object -> typeOf(object) == ClosureType.STACK)
                    .filter(chunk -> !Stacks.isScanned(chunk, heap.storage.old.cyclesStarted()))
                    .count()));
    assertThat(unscanned.get("snapshot")).isGreaterThanOrEqualTo(100);
    assertThat(unscanned.get("woken")).isEqualTo(unscanned.get("snapshot") - 1);
    assertThat(unscanned.get("marked")).isZero();
  }
}
