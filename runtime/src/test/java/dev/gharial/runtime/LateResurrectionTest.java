package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a mutator can get hold of late in a cycle, through references that are not traced. */
class LateResurrectionTest extends SteppedHeap {
  private final List<Long> finalized = new CopyOnWriteArrayList<>();
  private final Finalizer note = (own, environment) -> finalized.add(7L);

  /** A CAF that does lose its value lost it at the snapshot, as far as any program can tell. */
  @ParameterizedTest
  @CsvSource({
    "MARKING, false, false", "MARKING, true, false", "SYNCING, false, false",
        "SYNCING, true, false",
    "MARKING, false, true", "MARKING, true, true", "SYNCING, false, true", "SYNCING, true, true"
  })
  void cafRootedAfterTheSnapshotNeverLosesAValueThatHasBeenSeen(
      Phase phase, boolean inTheHeap, boolean seen) {
    with(
        "",
        () -> {
          StaticObjects statics = m.staticObjects();
          int variable = m.push(m.newVariable(NULL));
          long caf = root(m.push(statics.newCaf(NULL)));
          statics.evaluateCaf(caf, f.list(50));
          m.collect();
          m.pop();
          f.cycles.start();
          f.cycles.runTo(phase);
          if (inTheHeap) {
            m.setVariable(root(variable), caf);
          } else {
            m.push(caf);
          }
          if (seen) {
            assertThat(f.lengthOf(statics.getCaf(caf))).isEqualTo(50);
          }
          f.cycles.finish();
          // The marker finds it in a variable that it has yet to scan.
          int length = seen || (inTheHeap && phase == Phase.MARKING) ? 50 : 3;
          assertThat(f.lengthOf(statics.evaluateCaf(caf, f.list(3)))).isEqualTo(length);
          m.collect();
          assertThat(f.lengthOf(statics.getCaf(caf))).isEqualTo(length);
        });
  }

  enum Access {
    READ,
    EVALUATE,
    READ_ITS_USER,
    EVALUATE_ITS_USER
  }

  @ParameterizedTest
  @EnumSource
  void cafDoesNotHandOutAKeyThatWasDeclaredDead(Access access) {
    with(
        "",
        () -> {
          StaticObjects statics = m.staticObjects();
          long caf = statics.newCaf(NULL);
          long user = statics.newCaf(statics.newReferenceTable(caf));
          int weak = declareDeadAKeyHeldBy(caf, NULL);
          assertThat(m.weakPointers().get(root(weak))).isEqualTo(NULL);
          m.push(caf);
          switch (access) {
            case READ -> assertThat(statics.getCaf(caf)).isEqualTo(NULL);
            case EVALUATE ->
                assertThat(f.lengthOf(statics.evaluateCaf(caf, f.list(3)))).isEqualTo(3);
            case READ_ITS_USER -> assertThat(statics.getCaf(user)).isEqualTo(NULL);
            case EVALUATE_ITS_USER -> statics.evaluateCaf(user, f.list(4));
          }
          f.cycles.finish();
          m.weakPointers().awaitFinalizers();
          assertThat(finalized).hasSize(1);
          m.collect();
          assertThat(f.lengthOf(statics.evaluateCaf(caf, f.list(5))))
              .isEqualTo(access == Access.EVALUATE ? 3 : 5);
        });
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true"})
  void barrierDoesNotBringBackACafThatHoldsAKeyDeclaredDead(boolean throughATable, boolean weakly) {
    with(
        "",
        () -> {
          StaticObjects statics = m.staticObjects();
          int variable = m.push(m.newVariable(NULL));
          long caf = statics.newCaf(NULL);
          long way = throughATable ? statics.newReferenceTable(caf) : caf;
          declareDeadAKeyHeldBy(caf, NULL);

          if (weakly) {
            m.weakPointers().get(m.weakPointers().create(root(variable), way));
          } else {
            m.setVariable(root(variable), way);
            m.setVariable(root(variable), NULL);
          }
          f.cycles.finish();
          m.weakPointers().awaitFinalizers();

          assertThat(finalized).hasSize(1);
          assertThat(statics.getCaf(caf)).isEqualTo(NULL);
        });
  }

  @Test
  void cafThatOnlyAFinalizerReachesKeepsItsValue() {
    with(
        "",
        () -> {
          long caf = m.staticObjects().newCaf(NULL);
          declareDeadAKeyHeldBy(caf, caf);
          f.cycles.finish();
          assertThat(f.lengthOf(m.staticObjects().getCaf(caf))).isEqualTo(50);
        });
  }

  @Test
  void noWeakPointerHandsOutAKeyThatWasDeclaredDead() {
    with(
        "",
        () -> {
          int key = m.push(f.list(50));
          int otherKey = m.push(f.box(1));
          m.weakPointers().create(root(key), root(key), note, NULL);
          int other = m.push(m.weakPointers().create(root(otherKey), root(key)));
          m.collect();
          m.setRoot(key, NULL);
          m.setRoot(otherKey, NULL);
          passTheFirstSynchronisation();
          while (f.cycles.phase() != Phase.IDLE) {
            assertThat(m.weakPointers().get(root(other))).isEqualTo(NULL);
            f.cycles.step();
          }
          m.weakPointers().awaitFinalizers();
          assertThat(finalized).hasSize(1);
        });
  }

  /** Stops between the two synchronisations, and returns the root of the weak pointer. */
  private int declareDeadAKeyHeldBy(long caf, long environment) {
    int held = m.push(caf);
    long key = m.staticObjects().evaluateCaf(caf, f.list(50));
    int weak = m.push(m.weakPointers().create(key, key, note, environment));
    m.collect();
    m.setRoot(held, NULL);
    passTheFirstSynchronisation();
    return weak;
  }

  private void passTheFirstSynchronisation() {
    f.cycles.start();
    f.cycles.runTo(Phase.SYNCING);
    m.safepoint();
    assertThat(f.cycles.phase()).isEqualTo(Phase.MARKING);
  }
}
