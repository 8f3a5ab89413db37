package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * References into an evacuation candidate from holders that do not move in the same step, so that
 * only a note leads to them. Each step moves one segment, and those with the smallest cells go
 * first.
 */
class CandidateRememberedSetTest extends SteppedHeap {
  private static final String ALWAYS = "--compaction=always";

  /** Finishes the cycle, which must move the box of root 0. */
  private void finishInSmallSteps() {
    long before = root(0);
    f.cycles.runTo(Phase.COMPACTING);
    f.cycles.setStepSize(1);
    f.cycles.finish();
    assertThat(root(0)).isNotEqualTo(before);
  }

  @Test
  void smallHolderThatMovesInALaterStepFollows() {
    with(
        ALWAYS,
        () -> {
          m.push(f.box(7));
          m.push(m.construct(LINK, root(0), 1));
          m.collect();
          f.cycles.start();
          finishInSmallSteps();
          assertThat(m.getPointer(root(1), 0)).isEqualTo(root(0));
        });
  }

  @Test
  void weakPointerAndNameMadeAfterTheTablesWereClearedFollow() {
    with(
        ALWAYS,
        () -> {
          m.push(f.box(7));
          m.collect();
          f.cycles.start();
          f.cycles.runTo(Phase.SWEEPING);
          int weak = m.push(m.weakPointers().create(root(0), root(0)));
          int name = m.push(m.stableReferences().nameOf(root(0)));
          m.collectMinor();
          m.collectMinor();
          finishInSmallSteps();
          assertThat(m.weakPointers().get(root(weak))).isEqualTo(root(0));
          assertThat(m.stableReferences().nameOf(root(0))).isEqualTo(root(name));
        });
  }

  /** The weak pointer is scanned before it dies, and only then comes to hold its environment. */
  @Test
  void environmentOfAWeakPointerThatDiesInTheCycleFollows() {
    with(
        ALWAYS,
        () -> {
          f.cycles.holdFinalizers();
          List<Long> environments = new CopyOnWriteArrayList<>();
          m.push(f.box(7));
          int key = m.push(f.box(1));
          Finalizer note = (own, environment) -> environments.add(environment);
          m.push(m.weakPointers().create(root(key), root(key), note, root(0)));
          m.collect();
          m.setRoot(key, NULL);
          f.cycles.start();
          finishInSmallSteps();
          m.weakPointers().awaitFinalizers();
          assertThat(environments).containsExactly(root(0));
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void wordOfAStackIsMendedOnlyWhileItIsAPointer(boolean staysAPointer) {
    with(
        ALWAYS,
        () -> {
          m.push(f.box(7));
          BareStack stack = new BareStack(f);
          stack.setFrame(root(0), true);
          m.collect();
          long before = root(0);
          f.cycles.start();
          f.cycles.runTo(Phase.SWEEPING);
          if (!staysAPointer) {
            stack.setFrame(before, false);
          }
          finishInSmallSteps();
          assertThat(stack.word()).isEqualTo(staysAPointer ? root(0) : before);
        });
  }
}
