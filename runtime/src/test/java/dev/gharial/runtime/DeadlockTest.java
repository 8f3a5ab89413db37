package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;

import org.junit.jupiter.api.Test;

/** Nothing of the collector's own keeps a deadlocked thread from being found by one collection. */
class DeadlockTest {
  private static final String CAUGHT = "Left BlockedIndefinitelyOnMVar";

  @Test
  void youngQueueEntryDoesNotHideAnOldDeadlockedThread() {
    assertPrints(
        STEPPED + " --aging=on",
        """
        main = do
          m <- newEmptyMVar ()
          performGC ()
          print (try (\\_ -> takeMVar m))
        """,
        CAUGHT);
  }

  /** The entry that is dropped between the two deadlocks is old, unmarked, and names the thread. */
  @Test
  void resurrectionLeavesNoBarrierEntryToHideTheNextDeadlock() {
    assertPrints(
        STEPPED + " --aging=off",
        """
        main = do
          m <- newEmptyMVar ()
          print (try (\\_ -> takeMVar m))
          forkIO (\\_ -> do { performMinorGC (); putMVar m () })
          takeMVar m
          print (try (\\_ -> takeMVar m))
        """,
        CAUGHT,
        CAUGHT);
  }
}
