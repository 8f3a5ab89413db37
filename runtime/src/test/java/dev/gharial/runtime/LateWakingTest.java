package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.plan.ConcurrentCycles;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads and sparks between the final synchronisations of one cycle. */
class LateWakingTest {
  @ParameterizedTest
  @ValueSource(strings = {"sync", "sync and step"})
  void threadWokenAfterBeingFoundUnreachableIsNotInterruptedInItsNextWait(String order) {
    assertThat(
            run(
                """
                abandon live = do
                  gate <- newEmptyMVar ()
                  forkBlocked (\\_ -> do { takeMVar gate; print (try (\\_ -> takeMVar live)) })
                  weak <- mkWeakNoFinalizer# gate gate
                  age gate
                  weak
                main = do
                  live <- newEmptyMVar ()
                  weak <- abandon live
                  startGC# ()
                  putStrLn "ORDER"
                  case deRefWeak weak of { Just gate -> putMVar gate () }
                  yield ()
                  putStrLn "finish"
                  yield ()
                  putMVar live 1
                  yield ()
                """
                    .replace("ORDER", order)))
        .containsExactly("Right 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync", "sync and step"})
  void sparkDoesNotRunOnAKeyThatWasDeclaredDead(String order) {
    assertThat(
            run(
                """
                abandon _ = do
                  key <- newIORef 0
                  weak <- mkWeak key 1 (\\_ -> putStrLn "finalized")
                  let x = print (readIORef key)
                  spark# x
                  age x
                  weak
                main = do
                  weak <- abandon ()
                  startGC# ()
                  putStrLn "ORDER"
                  print (deRefWeak weak)
                  threadDelay 20000
                  putStrLn "finish"
                  yield ()
                  yield ()
                """
                    .replace("ORDER", order)))
        .containsExactly("Nothing", "finalized");
  }

  /** Returns what a program prints, apart from the lines that tell the collector to go on. */
  private static List<String> run(String source) {
    List<String> lines = new ArrayList<>();
    MachineFixture.watch(
        MachineFixture.STEPPED,
        source + "age x = do { held <- newStablePtr x; performGC (); freeStablePtr held }\n",
        (heap, line) -> {
          ConcurrentCycles old = heap.storage.plan.cycles();
          if (line.startsWith("sync")) {
            stepTo(old, Phase.FLUSHING);
            stepTo(old, Phase.MARKING);
            // The only mutator is stepped out, so the step that runs dry also synchronises.
            old.step();
            if (line.endsWith("step")) {
              old.step();
            }
            assertThat(old.phase()).isIn(Phase.MARKING, Phase.FLUSHING);
          } else if (line.equals("finish")) {
            stepTo(old, Phase.IDLE);
          } else {
            lines.add(line);
          }
        });
    return lines;
  }

  private static void stepTo(ConcurrentCycles old, Phase phase) {
    while (old.phase() != phase) {
      assertThat(old.step()).isTrue();
    }
  }
}
