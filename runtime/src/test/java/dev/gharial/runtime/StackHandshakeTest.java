package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.reachable;
import static dev.gharial.runtime.MachineFixture.typeOf;
import static dev.gharial.runtime.MachineFixture.watch;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.WriteBarrier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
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
                    .filter(
                        chunk ->
                            !Stacks.isScanned(chunk, heap.storage.generations.majorCollections()))
                    .count()));
    assertThat(unscanned.get("snapshot")).isGreaterThanOrEqualTo(100);
    assertThat(unscanned.get("woken")).isEqualTo(unscanned.get("snapshot") - 1);
    assertThat(unscanned.get("marked")).isZero();
  }

  @Test
  void spareChunksSurviveTheReuseOfTheFirst() {
    assertPrints(
        STEPPED + " -kc2k",
        """
        descend n = if n == 0 then 0 else 1 + descend (n - 1)
        main = do
          descend 2000
          performGC ()
          startGC# ()
          depth <- descend 150
          performGC ()
          print depth
        """,
        "150");
  }

  /** Now and then the nursery is full just between a new thread's chunk and the thread itself. */
  @Test
  void firstChunkThatIsPromotedBeforeItIsWrittenIsUnderTheBarrier() {
    List<Boolean> dirty = new ArrayList<>();
    watch(
        STEPPED + " -A32k -O1g -AL1g -ki4k --aging=off",
        """
        main = forM_ [1..1000] (\\i -> do { churn (mod i 3); t <- forkIO id; putStr# "."; t })
        """,
        (heap, line) -> {
          for (long object : reachable(heap)) {
            if (typeOf(object) == ClosureType.THREAD && Spaces.level(object) == Spaces.NURSERY) {
              Closures.forEachSlot(object, slot -> noteIfOldChunk(Memory.load(slot), dirty));
            }
          }
        });
    assertThat(dirty).containsOnly(true);
  }

  private static void noteIfOldChunk(long ref, List<Boolean> dirty) {
    if (ref != Refs.NULL
        && Spaces.level(ref) > Spaces.AGED
        && typeOf(Refs.address(ref)) == ClosureType.STACK) {
      dirty.add((Memory.load(ref) & Header.DIRTY) != 0);
    }
  }

  /** The test's thread stands for the marker, and stops in the middle of its scan. */
  @Test
  void mutatorWaitsForTheMarkerToFinishAChunk() throws Exception {
    try (HeapFixture f = HeapFixture.stepped("")) {
      long chunk = new BareStack(f).chunk;
      f.mutator.collect();
      f.cycles.startMarking();
      WriteBarrier barrier = f.capability().barrier;
      Beside writer = new Beside(() -> barrier.beforeWritingStack(chunk));
      List<Boolean> wentAhead = new ArrayList<>();
      Stacks.scanOnce(
          chunk,
          f.heap.storage.generations.majorCollections(),
          (first, end) -> wentAhead.add(writer.runsToItsEnd(StackHandshakeTest::isYielding)));
      writer.finish();
      assertThat(wentAhead).containsExactly(false);
    }
  }

  private static boolean isYielding(Thread thread) {
    return Arrays.stream(thread.getStackTrace())
        .anyMatch(frame -> frame.getMethodName().equals("yield"));
  }
}
