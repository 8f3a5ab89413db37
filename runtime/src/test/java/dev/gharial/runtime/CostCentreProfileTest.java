package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapProfile.pushList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.runtime.HeapProfile.EachCollector;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code -hc}. */
@SuppressWarnings("try")
class CostCentreProfileTest {
  @TempDir Path folder;

  @EachCollector
  void objectsStayChargedToTheInnermostScopeAsTheyMove(String flags) {
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hc -DS -A64k " + flags,
            m -> {
              pushList(m, 100);
              try (CostCentres.Scope unused = m.costCentres().enter("outer")) {
                pushList(m, 3000);
                try (CostCentres.Scope unusedInner = m.costCentres().enter("inner")) {
                  m.push(m.newBytes(100_000, (byte) 0));
                  m.push(m.foreignMemory().newPinnedBytes(64, 8));
                  m.push(m.newVariable(m.allocate(BOX)));
                  m.push(m.compactRegions().create());
                }
                pushList(m, 4000);
              }
              m.popTo(pushList(m, 20_000));
              m.collect();
            });
    assertThat(profile.samples().getLast())
        .isEqualTo(Map.of("MAIN", 2400L, "outer", 168_000L, "inner", 100_016L + 80 + 32 + 40));
  }

  @Test
  void closingAScopeOrItsMutatorClosesThoseInside() {
    try (Heap heap = HeapProfile.open(folder, "-hc --checked")) {
      try (Mutator m = heap.attach()) {
        CostCentres.Scope outer = m.costCentres().enter("outer");
        CostCentres.Scope inner = m.costCentres().enter("inner");
        outer.close();
        m.costCentres().enter("left-open");
        inner.close();
        m.newHandle(m.construct(BOX, 1));
      }
      try (Mutator m = heap.attach()) {
        pushList(m, 1);
        m.collect();
      }
    }
    assertThat(HeapProfile.read(folder).samples().getLast())
        .containsOnlyKeys("left-open", "MAIN", "SYSTEM")
        .containsEntry("left-open", 16L)
        .containsEntry("MAIN", 24L);
  }

  @Test
  void withoutAProfileScopesAreCheckedAndTheMutatorIsDirect() {
    try (HeapFixture f = new HeapFixture("");
        CostCentres.Scope unused = f.mutator.costCentres().enter("unprofiled")) {
      assertThat(f.mutator).isInstanceOf(DirectMutator.class);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> f.mutator.costCentres().enter(""))
          .withMessageContaining("label");
    }
  }

  /** Each list has a cell and a number for each element, all made by the prelude's code. */
  @EachCollector
  void thunksAreChargedToTheBindingThatBuiltThemWhoeverForcesThem(String flags) {
    HeapProfile profile =
        HeapProfile.ofProgram(
            folder,
            "-hc -DS -A64k " + flags,
            """
            small n = map negate [1 .. n]
            big n = map negate [1 .. n]
            consume xs ys = sum (zipWith (+) xs ys) + sum ys
            main = do
              xs <- small 1000
              ys <- big 5000
              print (consume xs ys)
              performGC ()
              performGC ()
              print (null xs || null ys)
            """,
            "-13503500\nFalse\n");
    Map<String, Long> last = profile.samples().getLast();
    assertThat(last.get("small")).isBetween(40_000L, 40_200L);
    assertThat(last.get("big")).isBetween(200_000L, 200_200L);
    assertThat(last.getOrDefault("consume", 0L)).isLessThan(200);
  }

  /** {@code mapM} allocates after each return from {@code number}, on a deep stack that moves. */
  @EachCollector
  void thePreludeGoesBackToItsCallersCentreInEachThread(String flags) {
    HeapProfile profile =
        HeapProfile.ofProgram(
            folder,
            "-hc -A64k -kc2k -C0 " + flags,
            """
            number n = do { yield (); n + 1 }
            left done = do { xs <- mapM number [1 .. 2000]; putMVar done xs }
            right done = do { xs <- mapM number [1 .. 3000]; putMVar done xs }
            main = do
              a <- newEmptyMVar ()
              b <- newEmptyMVar ()
              forkIO (\\_ -> left a)
              forkIO (\\_ -> right b)
              xs <- takeMVar a
              ys <- takeMVar b
              performGC ()
              performGC ()
              print (null xs || null ys)
            """,
            "False\n");
    Map<String, Long> last = profile.samples().getLast();
    assertThat(last.get("number")).isBetween(80_000L, 120_000L);
    assertThat(last.get("left")).isBetween(48_000L, 68_000L);
    assertThat(last.get("right")).isBetween(72_000L, 92_000L);
  }
}
