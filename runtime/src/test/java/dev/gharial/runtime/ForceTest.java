package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;

import dev.gharial.runtime.MachineFixture.EachMachine;
import org.junit.jupiter.api.Test;

/** Evaluating all of a value. {@link LinearTimeTest} has the large ones. */
class ForceTest {
  @EachMachine
  void evaluatesFromLeftToRight(String flags) {
    assertPrints(
        flags, "main = force (Just (print 1), map print [2, 3], print 4)\n", "1", "2", "3", "4");
  }

  @EachMachine
  void leavesNoThunkInSharedDataThatMovesMeanwhile(String flags) {
    assertPrints(
        flags,
        """
        main = do
          shared <- mapM (\\i -> Just (churn i)) [1..100]
          all <- force (map (\\i -> (churn 100, drop i shared, Just (churn i))) [1..100])
          print (length (thunksIn# all))
        """,
        "0");
  }

  @EachMachine
  void laterSearchPassesOverWhatAnEarlierOneVisited(String flags) {
    assertPrints(
        flags + " -A4m",
        """
        main = do
          shared <- mapM (\\i -> Just (churn i)) [1..500]
          visited <- newIORef ()
          first <- moreThunksIn# visited shared []
          second <- moreThunksIn# visited shared []
          print (length first, length second < 20)
        """,
        "(500,True)");
  }

  @Test
  void youngTableOfAnOldSearchSurvives() {
    assertPrints(
        STEPPED,
        """
        main = do
          shared <- mapM id [1..30]
          force [performGC (), id shared, performMinorGC (), id shared]
          print (sum shared)
        """,
        "465");
  }
}
