package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Static objects, and the reference tables that decide whether a CAF keeps its value. */
class StaticObjectTest extends SteppedHeap {
  @EachCollector
  void cafKeepsItsValueWhileAClosureReachesItThroughReferenceTables(String flags) {
    with(
        flags,
        () -> {
          StaticObjects statics = m.staticObjects();
          long inner = evaluated(NULL, 30);
          long outer = evaluated(NULL, 50);
          long unevaluated = statics.newCaf(statics.newReferenceTable(inner));
          int closure =
              m.push(m.construct(LINK, statics.newReferenceTable(NULL, outer, unevaluated), 0));
          for (Runnable collect :
              List.<Runnable>of(
                  m::collectMinor, m::collect, m::collectMinor, m::collect, m::collect)) {
            collect.run();
            assertThat(f.lengthOf(statics.getCaf(inner))).isEqualTo(30);
            assertThat(f.lengthOf(statics.getCaf(outer))).isEqualTo(50);
          }
          m.popTo(closure);
          assertThat(f.liveBytesAfterCollecting()).isZero();
          assertThat(statics.getCaf(inner)).isEqualTo(NULL);
          assertThat(statics.getCaf(outer)).isEqualTo(NULL);
        });
  }

  @EachCollector
  void youngValueOfAnUnreachableCafDiesAndTheCafCanBeEvaluatedAgain(String flags) {
    with(
        flags,
        () -> {
          long caf = evaluated(NULL, 50);
          m.collect();
          assertThat(m.staticObjects().getCaf(caf)).isEqualTo(NULL);
          m.collect();
          m.push(caf);
          m.staticObjects().evaluateCaf(caf, f.list(20));
          m.collectMinor();
          m.collectMinor();
          m.collect();
          assertThat(f.lengthOf(m.staticObjects().getCaf(caf))).isEqualTo(20);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void minorCollectionKeepsTheValueOfEveryCaf(String flags) {
    with(
        flags,
        () -> {
          long caf = evaluated(NULL, 50);
          for (int i = 0; i < 3; i++) {
            m.collectMinor();
            assertThat(f.lengthOf(m.staticObjects().getCaf(caf))).isEqualTo(50);
          }
        });
  }

  @Test
  void firstEvaluationWins() {
    with(
        "",
        () -> {
          long caf = root(m.push(evaluated(NULL, 50)));
          assertThat(f.lengthOf(m.staticObjects().evaluateCaf(caf, f.list(3)))).isEqualTo(50);
        });
  }

  @EachCollector
  void cycleOfStaticObjectsStaysInPlaceWhetherReachedOrNot(String flags) {
    with(
        flags,
        () -> {
          long last = m.staticObjects().construct(LINK, NULL, 1);
          long first = last;
          for (int i = 2; i <= 3000; i++) {
            first = m.staticObjects().construct(LINK, first, i);
          }
          m.setPointer(last, 0, first);
          m.collect();
          m.collect();
          int held = m.push(first);
          m.collect();
          assertThat(root(held)).isEqualTo(first);
          assertThat(m.staticObjects().isStatic(first)).isTrue();
          assertThat(f.lengthOf(first)).isEqualTo(3000);
          assertThat(m.getPointer(last, 0)).isEqualTo(first);
        });
  }

  /** There are enough of them to fill the segment that the snapshot saw, and start another. */
  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "SYNCING", "CLEARING", "SWEEPING"})
  void cafsCreatedDuringACycleKeepTheirValues(Phase phase) {
    with(
        "",
        () -> {
          m.staticObjects().newCaf(NULL);
          f.cycles.start();
          f.cycles.runTo(phase);
          long[] cafs = new long[1500];
          Arrays.setAll(cafs, i -> evaluated(NULL, 1 + i % 3));
          int table = m.push(m.staticObjects().newReferenceTable(cafs));
          m.collectMinor();
          f.cycles.finish();
          m.collect();
          for (int i = 0; i < cafs.length; i++) {
            assertThat(f.lengthOf(m.staticObjects().getCaf(cafs[i]))).isEqualTo(1 + i % 3);
          }
          m.popTo(table);
          assertThat(f.liveBytesAfterCollecting()).isZero();
        });
  }

  @ParameterizedTest
  @CsvSource({"MARKING, false", "SYNCING, false", "MARKING, true", "SYNCING, true"})
  void valueFetchedDuringAMarkSurvivesThoughNothingHoldsItsCaf(Phase phase, boolean byEvaluating) {
    with(
        "",
        () -> {
          long caf = root(m.push(evaluated(NULL, 50)));
          m.collect();
          m.pop();
          f.cycles.start();
          f.cycles.runTo(phase);
          StaticObjects statics = m.staticObjects();
          m.push(byEvaluating ? statics.evaluateCaf(caf, caf) : statics.getCaf(caf));
          f.cycles.finish();
          assertThat(f.lengthOf(m.pop())).isEqualTo(50);
        });
  }

  @Test
  void cafCutFromAStaticObjectDuringAMarkKeepsItsValue() {
    with(
        "",
        () -> {
          long caf = evaluated(NULL, 50);
          int holder = m.push(m.staticObjects().construct(LINK, caf, 0));
          m.collect();
          f.cycles.startMarking();
          m.push(caf);
          m.setPointer(root(holder), 0, NULL);
          f.cycles.finish();
          assertThat(f.lengthOf(m.staticObjects().getCaf(caf))).isEqualTo(50);
        });
  }

  private long evaluated(long referenceTable, int length) {
    long caf = m.staticObjects().newCaf(referenceTable);
    m.staticObjects().evaluateCaf(caf, f.list(length));
    return caf;
  }
}
