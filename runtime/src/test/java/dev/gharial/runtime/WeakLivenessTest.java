package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.plan.ConcurrentCycles;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Testing a weak pointer keeps nothing alive, where reading it does. */
class WeakLivenessTest extends SteppedHeap {
  @EachCollector
  void isAliveUntilTheKeyDiesOrItIsFinalized(String flags) {
    with(
        flags,
        () -> {
          WeakPointers weaks = m.weakPointers();
          int key = m.push(f.box(1));
          int dying = m.push(weaks.create(root(key), root(key)));
          int finalized = m.push(weaks.create(root(key), root(key)));
          weaks.finalizeNow(root(finalized));
          m.collect();
          assertThat(weaks.isAlive(root(dying))).isTrue();
          assertThat(weaks.isAlive(root(finalized))).isFalse();
          assertThatIllegalArgumentException().isThrownBy(() -> weaks.isAlive(root(key)));
          m.setRoot(key, NULL);
          m.collect();
          assertThat(weaks.isAlive(root(dying))).isFalse();
        });
  }

  @Test
  void keyDiesThoughItIsTestedAtEveryStepOfTheCycle() {
    with(
        "",
        () -> {
          WeakPointers weaks = m.weakPointers();
          int key = m.push(f.box(1));
          int weak = m.push(weaks.create(root(key), root(key)));
          m.collect();
          m.setRoot(key, NULL);
          f.cycles.startMarking();
          List<Boolean> answers = new ArrayList<>();
          while (f.cycles.phase() != Phase.IDLE) {
            answers.add(weaks.isAlive(root(weak)));
            f.cycles.step();
          }
          assertThat(answers).startsWith(true).endsWith(false);
          assertThat(answers.reversed()).isSorted();
          assertThat(weaks.get(root(weak))).isEqualTo(NULL);
        });
  }

  @ParameterizedTest
  @CsvSource({
    "--nonmoving-gc, startGC#, isWeakAlive w, 30",
    "--copying-gc, performGC, isWeakAlive w, 30",
    "--nonmoving-gc, startGC#, isJust (deRefWeak w), 200"
  })
  void purgeDuringACycleLeavesOnlyWhatIsInUse(
      String flags, String start, String test, String left) {
    List<String> lines = new ArrayList<>();
    MachineFixture.watch(
        MachineFixture.STEPPED + " " + flags,
        """
        purge ws = force (filter (\\w -> TEST) ws)
        main = do
          keys <- newIORef $! mapM newIORef [1 .. 200]
          ws <- mapM (\\key -> mkWeakNoFinalizer# key key) (readIORef keys)
          performGC ()
          writeIORef keys $! force (take 30 (readIORef keys))
          START ()
          kept <- purge ws
          putStrLn "finish"
          print (length (purge kept))
          length (readIORef keys)
        """
            .replace("START", start)
            .replace("TEST", test),
        (heap, line) -> {
          if (line.equals("finish")) {
            ConcurrentCycles cycles = heap.storage.plan.cycles();
            while (cycles.phase() != Phase.IDLE) {
              assertThat(cycles.step()).isTrue();
            }
          } else {
            lines.add(line);
          }
        });
    assertThat(lines).containsExactly(left);
  }

  @Test
  void programMayDefineTheSameNames() {
    MachineFixture.assertPrints(
        "",
        """
        isWeakAlive x = x + 1
        isWeakAlive# x = x + 2
        main = print (isWeakAlive 1, isWeakAlive# 1)
        """,
        "(2,3)");
  }
}
