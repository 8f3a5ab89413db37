package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** The barriers on CAFs, the finalizer queue and stable names. */
class TableBarrierTest extends SteppedHeap {
  private final List<Long> finalized = new CopyOnWriteArrayList<>();

  @Test
  void cafThatNothingHeldAtTheSnapshotKeepsAValueGivenDuringTheMark() {
    with(
        "",
        () -> {
          long caf = m.staticObjects().newCaf(NULL);
          f.cycles.startMarking();
          m.push(caf);
          m.staticObjects().evaluateCaf(caf, f.list(50));
          finishAndRequireValue(caf);
        });
  }

  @Test
  void cafCutFromAReferenceTableByEvaluatingItsUserKeepsItsValue() {
    with(
        "",
        () -> {
          long caf = cafWithOldValue();
          long user = m.staticObjects().newCaf(m.staticObjects().newReferenceTable(caf));
          m.push(user);
          f.cycles.startMarking();
          m.staticObjects().evaluateCaf(user, m.construct(LINK, caf, 0));
          finishAndRequireValue(caf);
        });
  }

  @Test
  void cafHeldOnlyByAYoungObjectAtTheSnapshotKeepsItsValue() {
    with(
        "",
        () -> {
          long caf = cafWithOldValue();
          int holder = m.push(m.construct(LINK, caf, 0));
          f.cycles.startMarking();
          assertThat(f.generationOf(root(holder))).isZero();
          finishAndRequireValue(caf);
        });
  }

  private long cafWithOldValue() {
    long caf = root(m.push(m.staticObjects().newCaf(NULL)));
    m.staticObjects().evaluateCaf(caf, f.list(50));
    m.collect();
    return m.pop();
  }

  private void finishAndRequireValue(long caf) {
    f.cycles.finish();
    long value = m.staticObjects().getCaf(caf);
    assertThat(value).as("the value of the CAF").isNotEqualTo(NULL);
    assertThat(f.lengthOf(value)).isEqualTo(50);
  }

  /** The array has the weak pointer promoted eagerly, in the collection that finds its key dead. */
  @Test
  void youngEnvironmentOfAnOldDeadWeakPointerSurvives() {
    with(
        "",
        () -> {
          f.cycles.holdFinalizers();
          int array = m.push(m.newArray(1, NULL));
          m.collect();
          long weak = weakWithEnvironment(7);
          m.pop();
          m.setElement(root(array), 0, weak);
          m.collectMinor();
          assertThat(f.generationOf(m.getElement(root(array), 0))).isEqualTo(1);
          m.collectMinor();
          assertThat(finalizedSoFar()).containsExactly(7L);
        });
  }

  @Test
  void youngWeakPointerQueuedBehindAnOldOneSurvives() {
    with(
        "",
        () -> {
          f.cycles.holdFinalizers();
          weakWithEnvironment(7);
          m.collect();
          m.pop();
          m.collect();
          weakWithEnvironment(8);
          m.pop();
          m.collectMinor();
          m.collectMinor();
          assertThat(finalizedSoFar()).containsExactly(7L, 8L);
        });
  }

  @Test
  void oldWeakPointerQueuedBehindAYoungOneSurvives() {
    with(
        "",
        () -> {
          f.cycles.holdFinalizers();
          weakWithEnvironment(7);
          m.collect();
          m.pop();
          f.cycles.startMarking();
          weakWithEnvironment(8);
          m.pop();
          m.collectMinor();
          f.cycles.finish();
          m.collectMinor();
          assertThat(finalizedSoFar()).containsExactlyInAnyOrder(7L, 8L);
        });
  }

  @Test
  void environmentTakenFromTheFinalizerQueueDuringAMarkSurvives() {
    with(
        "",
        () -> {
          f.cycles.holdFinalizers();
          long key = f.list(50);
          m.weakPointers().create(key, key, (own, environment) -> finalized.add(environment), key);
          m.collect();
          f.cycles.startMarking();
          int environment = m.push(finalizedSoFar().getFirst());
          f.cycles.finish();
          assertThat(f.lengthOf(root(environment))).isEqualTo(50);
        });
  }

  /** Pushes a new key, and returns a weak pointer whose finalizer reports a label. */
  private long weakWithEnvironment(long label) {
    int key = m.push(f.box(0));
    long environment = f.box(label);
    return m.weakPointers()
        .create(
            root(key), root(key), (own, box) -> finalized.add(own.getWord(box, 0)), environment);
  }

  private List<Long> finalizedSoFar() {
    m.weakPointers().awaitFinalizers();
    return finalized;
  }

  @Test
  void oldObjectWithAYoungNameIsNotSweptUnderIt() {
    with(
        "",
        () -> {
          m.push(f.box(1));
          m.collect();
          long object = m.pop();
          m.push(m.stableReferences().nameOf(object));
          f.cycles.start();
          f.cycles.finish();
          assertThat(f.isMarked(object)).isTrue();
        });
  }
}
