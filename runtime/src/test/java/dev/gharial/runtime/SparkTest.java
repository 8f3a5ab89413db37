package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;

import dev.gharial.runtime.MachineFixture.EachMachine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sparks are run by idle capabilities, and keep nothing alive. */
class SparkTest {
  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void idleCapabilityStealsASparkFromABusyOne(String collector) {
    assertPrints(
        collector + " -N2 -C1000",
        """
        main = do
          runner <- newIORef 0
          let x = writeIORef runner $! threadNumber# (myThreadId ())
              wait _ = if readIORef runner == 0 then wait () else ()
          spark# x
          wait ()
          print (readIORef runner /= threadNumber# (myThreadId ()))
          x
        """,
        "True");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void collectionsDropEvaluatedAndDeadSparksButMinorOnesSpareTheOld(String collector) {
    assertPrints(
        STEPPED + " " + collector,
        """
        sparked n = do { let { x = churn n }; spark# x; newIORef x }
        main = do
          kept <- sparked 1
          fizzled <- sparked 2
          sparked 3
          print (numSparks# ())
          readIORef fizzled
          performMinorGC ()
          print (numSparks# ())
          performGC ()
          writeIORef kept 0
          performMinorGC ()
          print (numSparks# ())
          performGC ()
          print (numSparks# ())
          readIORef fizzled
        """,
        "3",
        "1",
        "1",
        "0");
  }

  @Test
  void youngSparkOutlivesTheFinalSynchronisationWithAllItRefersTo() {
    assertPrints(
        STEPPED,
        """
        main = do
          old <- newIORef 42
          performGC ()
          let x = readIORef old + 1
          spark# x
          startGC# ()
          performGC ()
          print (numSparks# (), x)
        """,
        "(1,43)");
  }

  @Test
  void deadSparkTakenDuringAMarkSurvivesIt() {
    assertPrints(
        STEPPED,
        """
        sparked gate result = do
          secret <- newIORef 42
          let x = do { putMVar result 0; takeMVar gate; putMVar result $! readIORef secret }
          spark# x
          newIORef x
        main = do
          gate <- newEmptyMVar ()
          result <- newEmptyMVar ()
          holder <- sparked gate result
          performGC ()
          writeIORef holder 0
          startGC# ()
          takeMVar result
          performGC ()
          putMVar gate ()
          print (takeMVar result)
        """,
        "42");
  }

  @EachMachine
  void sparkedWorkGivesTheSameAnswer(String flags) {
    assertPrints(
        flags,
        """
        fib n = if n < 2 then n else let { a = fib (n - 1); b = fib (n - 2) } in a `par` (b `pseq` a + b)
        main = print (fib 17)
        """,
        "1597");
  }
}
