package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a weak pointer keeps, and when it dies. */
class WeakPointerTest extends SteppedHeap {
  private static final int CHAIN = 3000;

  private final List<Long> finalized = new CopyOnWriteArrayList<>();
  private final Finalizer note = (own, environment) -> finalized.add(own.getWord(environment, 1));

  @EachCollector
  void valueStaysAliveWhileKeyIsReachable(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(f.box(1));
          int weak = weakTo(key, 7);
          for (int i = 0; i < 3; i++) {
            m.collectMinor();
            assertThat(m.getWord(valueOf(weak), 1)).isEqualTo(7);
          }
          for (int i = 0; i < 3; i++) {
            m.collect();
            assertThat(m.getPointer(valueOf(weak), 0)).isEqualTo(root(key));
          }
          assertThat(finalizedSoFar()).isEmpty();
        });
  }

  @EachCollector
  void diesYoungThoughValueAndEnvironmentReferToTheKey(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(f.box(1));
          int weak = weakTo(key, 7);
          m.setRoot(key, NULL);
          m.collectMinor();
          assertThat(valueOf(weak)).isEqualTo(NULL);
          assertThat(finalizedSoFar()).containsExactly(7L);
        });
  }

  @EachCollector
  void diesOldThoughValueAndEnvironmentReferToTheKey(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(f.box(1));
          int weak = weakTo(key, 7);
          m.collect();
          m.setRoot(key, NULL);
          m.collect();
          assertThat(valueOf(weak)).isEqualTo(NULL);
          assertThat(finalizedSoFar()).containsExactly(7L);
        });
  }

  @EachCollector
  void finalizerRunsOnceThoughTheWeakPointerIsUnreachable(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(f.box(1));
          m.popTo(weakTo(key, 7));
          m.collectMinor();
          m.collect();
          m.collect();
          assertThat(finalizedSoFar()).isEmpty();
          m.popTo(key);
          for (int i = 0; i < 3; i++) {
            m.collect();
            assertThat(finalizedSoFar()).containsExactly(7L);
          }
          assertThat(f.liveBytesAfterCollecting()).isZero();
        });
  }

  @EachCollector
  void youngValueOfAnOldKeyIsKeptAndMoved(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(f.box(1));
          m.collect();
          int weak = weakTo(key, 7);
          for (int i = 0; i < 4; i++) {
            m.collectMinor();
            assertThat(m.getWord(valueOf(weak), 1)).isEqualTo(7);
          }
        });
  }

  @EachCollector
  void chainLivesAndDiesWithItsFirstKeyInEitherOrder(String flags) {
    for (boolean forwards : new boolean[] {true, false}) {
      with(
          flags,
          () -> {
            int first = m.push(NULL);
            int weaks = m.push(m.newArray(CHAIN, NULL));
            int keys = m.push(m.newArray(CHAIN + 1, NULL));
            for (int i = 0; i <= CHAIN; i++) {
              long key = f.box(i);
              m.setElement(root(keys), i, key);
            }
            for (int step = 0; step < CHAIN; step++) {
              int i = forwards ? step : CHAIN - 1 - step;
              long weak =
                  m.weakPointers()
                      .create(m.getElement(root(keys), i), m.getElement(root(keys), i + 1));
              m.setElement(root(weaks), i, weak);
            }
            m.setRoot(first, m.getElement(root(keys), 0));
            m.popTo(keys);
            m.collectMinor();
            m.collect();
            m.collect();
            for (int i = 0; i < CHAIN; i++) {
              assertThat(f.unbox(m.weakPointers().get(m.getElement(root(weaks), i))))
                  .isEqualTo(i + 1);
            }
            m.setRoot(first, NULL);
            m.collect();
            for (int i = 0; i < CHAIN; i++) {
              assertThat(m.weakPointers().get(m.getElement(root(weaks), i))).isEqualTo(NULL);
            }
          });
    }
  }

  /** Both collectors share the code. Going round until nothing changes takes 100 steps a link. */
  @Test
  void chainIsSettledInStepsProportionalToItsLength() {
    int links = 500;
    with(
        "",
        () -> {
          m.push(NULL);
          List<Integer> order = new ArrayList<>();
          for (int i = 0; i <= links; i++) {
            order.add(m.push(f.box(i)));
          }
          Collections.shuffle(order, new Random(1));
          for (int key : order) {
            m.setRoot(0, m.weakPointers().create(root(key), root(Math.min(key + 1, links + 1))));
          }
          m.collect();
          m.popTo(2);
          f.cycles.startMarking();
          f.cycles.setStepSize(1);
          int steps = 0;
          for (; f.cycles.phase() != Phase.IDLE; steps++) {
            f.cycles.step();
          }
          assertThat(valueOf(0)).isNotEqualTo(NULL);
          assertThat(steps).isBetween(links, 20 * links);
        });
  }

  @EachCollector
  void environmentResurrectsTheKeyButNoWeakPointerToIt(String flags) {
    with(
        flags,
        () -> {
          Handle saved = m.newHandle(NULL);
          int key = m.push(f.list(50));
          int other = weakTo(key, 7);
          int weak =
              m.push(
                  m.weakPointers()
                      .create(
                          root(key), root(key), (own, dead) -> own.set(saved, dead), root(key)));
          m.collect();
          m.setRoot(key, NULL);
          m.collect();
          assertThat(finalizedSoFar()).containsExactly(7L);
          m.collect();
          assertThat(f.lengthOf(m.get(saved))).isEqualTo(50);
          assertThat(valueOf(weak)).isEqualTo(NULL);
          assertThat(valueOf(other)).isEqualTo(NULL);
        });
  }

  /** Each key is reached only through the value of another weak pointer, so it must be watched. */
  @EachCollector
  void keyMayBeLargePinnedOrCompact(String flags) {
    List<LongSupplier> makers =
        List.of(
            () -> m.newArray(5000, NULL),
            () -> m.foreignMemory().newPinnedBytes(24, 8),
            () -> m.foreignMemory().newPinnedBytes(9000, 4096),
            () -> m.compactRegions().create(),
            () -> {
              m.push(f.box(1));
              long region = m.compactRegions().create();
              return m.compactRegions().add(region, m.pop());
            });
    for (LongSupplier maker : makers) {
      finalized.clear();
      with(
          flags,
          () -> {
            int first = m.push(f.box(1));
            int key = m.push(maker.getAsLong());
            int before = weakTo(key, 1);
            m.weakPointers().create(root(first), root(key));
            int after = weakTo(key, 2);
            m.setRoot(key, NULL);
            m.collectMinor();
            m.collect();
            m.collect();
            assertThat(m.getWord(valueOf(before), 1)).isEqualTo(1);
            assertThat(m.getWord(valueOf(after), 1)).isEqualTo(2);
            m.setRoot(first, NULL);
            m.collect();
            assertThat(finalizedSoFar()).containsExactlyInAnyOrder(1L, 2L);
          });
    }
  }

  @EachCollector
  void staticKeyNeverDies(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(m.staticObjects().construct(BOX, 1));
          int weak = weakTo(key, 7);
          m.setRoot(key, NULL);
          m.collect();
          m.collect();
          assertThat(m.getWord(valueOf(weak), 1)).isEqualTo(7);
          assertThat(finalizedSoFar()).isEmpty();
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "SYNCING", "CLEARING", "SWEEPING"})
  void weakPointerCreatedDuringACycleDiesInTheNext(Phase phase) {
    with(
        "",
        () -> {
          int key = m.push(f.box(1));
          m.collect();
          f.cycles.start();
          f.cycles.runTo(phase);
          int weak = weakTo(key, 7);
          m.setRoot(key, NULL);
          m.collectMinor();
          m.collectMinor();
          f.cycles.finish();
          assertThat(f.unbox(m.getPointer(valueOf(weak), 0))).isEqualTo(1);
          m.collect();
          assertThat(finalizedSoFar()).containsExactly(7L);
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "SYNCING"})
  void valueFetchedDuringAMarkOutlivesItsKey(Phase phase) {
    with(
        "",
        () -> {
          int key = m.push(f.box(1));
          long list = f.list(50);
          int weak = m.push(m.weakPointers().create(root(key), list));
          dropAndMarkTo(key, phase);
          int value = m.push(valueOf(weak));
          f.cycles.finish();
          assertThat(valueOf(weak)).isEqualTo(NULL);
          assertThat(f.lengthOf(root(value))).isEqualTo(50);
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKING", "SYNCING"})
  void environmentFetchedByExplicitFinalizationDuringAMarkSurvives(Phase phase) {
    with(
        "",
        () -> {
          Handle saved = m.newHandle(NULL);
          int key = m.push(f.box(1));
          long list = f.list(50);
          int weak =
              m.push(
                  m.weakPointers()
                      .create(root(key), root(key), (own, kept) -> own.set(saved, kept), list));
          dropAndMarkTo(key, phase);
          assertThat(m.weakPointers().finalizeNow(root(weak))).isTrue();
          f.cycles.finish();
          assertThat(f.lengthOf(m.get(saved))).isEqualTo(50);
        });
  }

  @Test
  void weakPointerIsDeadFromTheFirstSynchronisationAndFinalizedAfterTheSecond() {
    with(
        "",
        () -> {
          int key = m.push(f.box(1));
          int weak = weakTo(key, 7);
          dropAndMarkTo(key, Phase.SYNCING);
          m.safepoint();
          assertThat(f.cycles.phase()).isEqualTo(Phase.MARKING);
          assertThat(valueOf(weak)).isEqualTo(NULL);
          assertThat(m.weakPointers().finalizeNow(root(weak))).isFalse();
          m.collectMinor();
          assertThat(finalizedSoFar()).isEmpty();
          f.cycles.finish();
          assertThat(finalizedSoFar()).containsExactly(7L);
        });
  }

  @Test
  void oldKeyOfAYoungWeakPointerIsNotSweptUnderIt() {
    with(
        "",
        () -> {
          int key = m.push(f.list(50));
          m.collect();
          int weak = m.push(m.weakPointers().create(root(key), root(key)));
          m.setRoot(key, NULL);
          f.cycles.start();
          f.cycles.finish();
          assertThat(f.lengthOf(valueOf(weak))).isEqualTo(50);
          m.collect();
          assertThat(valueOf(weak)).isEqualTo(NULL);
        });
  }

  private void dropAndMarkTo(int key, Phase phase) {
    m.collect();
    m.setRoot(key, NULL);
    f.cycles.start();
    f.cycles.runTo(phase);
  }

  /** Pushes a weak pointer whose value and environment is a link to its key. */
  private int weakTo(int key, long label) {
    long link = m.construct(LINK, root(key), label);
    return m.push(m.weakPointers().create(root(key), link, note, link));
  }

  private long valueOf(int weak) {
    return m.weakPointers().get(root(weak));
  }

  private List<Long> finalizedSoFar() {
    m.weakPointers().awaitFinalizers();
    return finalized;
  }
}
