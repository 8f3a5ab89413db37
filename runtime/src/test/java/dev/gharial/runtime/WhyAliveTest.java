package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.gharial.runtime.nonmoving.Phase;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortest path from a root. */
class WhyAliveTest extends SteppedHeap {
  private static final Finalizer NOTHING = (own, environment) -> {};

  @EachCollector
  void shortestOfSeveralPathsIsGiven(String flags) {
    with(
        flags,
        () -> {
          int box = m.push(f.box(1));
          m.push(m.newVariable(m.construct(LINK, m.construct(LINK, root(box), 0), 0)));
          int array = m.push(m.newArray(2000, NULL));
          m.setElement(root(array), 1234, root(box));
          m.push(m.construct(LINK, m.construct(LINK, root(box), 0), 0));
          m.setRoot(box, NULL);
          m.collect();
          assertThat(why(m.getElement(root(array), 1234)))
              .containsExactly(
                  "reachable, in 2 steps",
                  "root 2 of this mutator: Array[2000]",
                  "element 1234: Box");
          assertThat(m.rootCount()).isEqualTo(4);
        });
  }

  @EachCollector
  void handlesAndStablePointersAreNamed(String flags) {
    with(
        flags,
        () -> {
          m.free(m.newHandle(f.box(0)));
          Handle handle = m.newHandle(f.box(1));
          long pointer = 0;
          for (int i = 0; i < 5000; i++) {
            pointer = m.stableReferences().newPointer(f.box(i));
          }
          assertThat(why(m.get(handle))).containsExactly("reachable, in 1 step", "a handle: Box");
          assertThat(why(m.stableReferences().get(pointer)))
              .endsWith("stable pointer " + pointer + ": Box");
        });
  }

  @EachCollector
  void unreachableCycleIsSaidToBeAndStaysInPlace(String flags) {
    with(
        flags,
        () -> {
          long link = m.construct(LINK, NULL, 5);
          m.setPointer(link, 0, link);
          assertThat(m.inspector().whyAlive(link))
              .isEqualTo("unreachable: no root leads to Link (24 bytes, nursery)");
          assertThat(m.getPointer(link, 0)).isEqualTo(link);
          assertThat(f.generationOf(link)).isEqualTo(-1);
          assertThat(f.liveBytesAfterCollecting()).isZero();
        });
  }

  @EachCollector
  void valueIsKeptByItsKeyAndNotByItsWeakPointer(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(f.box(1));
          long value = m.newVariable(root(key));
          int weak = m.push(m.weakPointers().create(root(key), value));
          m.collect();
          assertThat(why(m.weakPointers().get(root(weak))))
              .endsWith(
                  "root 0 of this mutator: Box",
                  "the value of a weak pointer with that key: Variable");
          m.setRoot(key, NULL);
          assertThat(why(m.weakPointers().get(root(weak))))
              .containsExactly("unreachable: no root leads to Variable");
        });
  }

  @EachCollector
  void staticKeyKeepsItsValue(String flags) {
    with(
        flags,
        () -> {
          long key = m.staticObjects().construct(BOX, 1);
          long weak = m.weakPointers().create(key, f.box(2));
          assertThat(why(m.weakPointers().get(weak)))
              .endsWith("the value of a weak pointer with a static key: Box");
          assertThat(m.inspector().whyAlive(key)).endsWith("a static object is never freed");
        });
  }

  @EachCollector
  void cafKeepsItsValueUntilAMajorCollectionFindsItUnreachable(String flags) {
    with(
        flags,
        () -> {
          StaticObjects statics = m.staticObjects();
          long caf = statics.newCaf(NULL);
          statics.evaluateCaf(caf, f.box(1));
          m.push(statics.newReferenceTable(NULL, caf));
          assertThat(why(statics.getCaf(caf))).endsWith("field 1: Caf", "value: Box");
          m.pop();
          assertThat(why(statics.getCaf(caf)))
              .containsExactly(
                  "unreachable, but kept until a major collection, in 2 steps",
                  "a CAF that no root leads to: Caf",
                  "value: Box");
        });
  }

  @EachCollector
  void anyObjectOfARegionKeepsAllTheOthers(String flags) {
    with(
        flags,
        () -> {
          int region = m.push(m.compactRegions().create());
          long box = f.box(1);
          long lone = m.compactRegions().add(root(region), box);
          long list = f.list(3);
          m.setRoot(region, m.compactRegions().add(root(region), list));
          assertThat(why(lone))
              .endsWith(
                  "root 0 of this mutator: Link",
                  "the compact region that it is in: Compact",
                  "an object in that region: Box");
        });
  }

  @Test
  void environmentIsFollowedFromItsKeyToTheFinalizerQueue() {
    with(
        "",
        () -> {
          int key = m.push(f.box(1));
          int held = m.push(m.newVariable(NULL));
          m.weakPointers().create(root(key), root(key), NOTHING, root(held));
          m.collect();
          // It is old now, and so stays where it is.
          long environment = m.pop();
          assertThat(why(environment))
              .endsWith("the finalizer's environment of a weak pointer with that key: Variable");
          m.pop();
          f.cycles.start();
          f.cycles.runTo(Phase.SYNCING);
          m.safepoint();
          assertThat(why(environment))
              .containsExactly(
                  "unreachable, but kept for a finalizer, in 1 step",
                  "the finalizer's environment of a weak pointer whose key is unreachable: Variable");
          f.cycles.runTo(Phase.FLUSHING);
          assertThat(why(environment))
              .endsWith(
                  "the queue of finalizers that are due: Weak",
                  "finalizer's environment: Variable");
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "FLUSHING", "SYNCING", "CLEARING", "SWEEPING"})
  void searchDuringACycleFindsThePathAndKeepsNothingAlive(Phase phase) {
    with(
        "",
        () -> {
          int list = m.push(f.list(3));
          int key = m.push(f.box(1));
          int weak = m.push(m.weakPointers().create(root(key), root(key)));
          m.collect();
          long doomed = root(key);
          m.setRoot(key, NULL);
          f.cycles.start();
          f.cycles.runTo(phase);
          if (phase.compareTo(Phase.CLEARING) < 0) {
            assertThat(why(doomed)).containsExactly("unreachable: no root leads to Box");
          }
          assertThat(why(m.getPointer(root(list), 0)))
              .endsWith("root 0 of this mutator: Link", "field 0: Link");
          f.cycles.finish();
          assertThat(m.weakPointers().get(root(weak))).isEqualTo(NULL);
        });
  }

  @Test
  void millionStepsAreCountedAndOnlyTheEndsPrinted() {
    try (HeapFixture big = new HeapFixture("-A8m")) {
      m = big.mutator;
      long link = m.getRoot(m.push(big.list(1_000_000)));
      while (m.getPointer(link, 0) != NULL) {
        link = m.getPointer(link, 0);
      }
      assertThat(why(link))
          .hasSize(42)
          .startsWith("reachable, in 1000000 steps", "root 0 of this mutator: Link")
          .contains("... 999960 more steps");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void rootOfABusyMutatorIsNamedByItsThread(String collector) throws Exception {
    try (HeapFixture shared = new HeapFixture("-N2 -O0 --checked " + collector)) {
      m = shared.mutator;
      CompletableFuture<Handle> made = new CompletableFuture<>();
      AtomicBoolean done = new AtomicBoolean();
      Thread other =
          Thread.ofPlatform().name("busy").daemon().start(() -> churn(shared.heap, made, done));
      try {
        m.stepOut();
        Handle handle = made.get();
        m.stepIn();
        while (shared.statistics().minorCollections() < 50) {
          assertThat(why(m.getVariable(m.get(handle))))
              .endsWith("root 0 of the mutator of Java thread 'busy': Box");
        }
        long stale = m.get(handle);
        why(stale);
        assertThatIllegalArgumentException().isThrownBy(() -> m.getVariable(stale));
      } finally {
        done.set(true);
        m.stepOut();
        other.join();
      }
    }
  }

  private static void churn(Heap heap, CompletableFuture<Handle> made, AtomicBoolean done) {
    try (Mutator own = heap.attach()) {
      made.complete(own.newHandle(own.newVariable(own.getRoot(own.push(own.construct(BOX, 1))))));
      int list = own.push(NULL);
      for (int i = 0; !done.get(); i++) {
        own.setRoot(list, own.construct(LINK, i % 30_000 == 0 ? NULL : own.getRoot(list), i));
      }
    }
  }

  /** The lines of the answer, without sizes and generations. */
  private List<String> why(long ref) {
    return m.inspector()
        .whyAlive(ref)
        .lines()
        .map(line -> line.strip().replaceAll(" \\(\\d+ bytes.*", ""))
        .toList();
  }
}
