package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import org.junit.jupiter.api.Test;

/** Breaks each special kind of object in the ways that {@code -DS} is there to find. */
class SpecialCheckerTest extends SteppedHeap {
  private static final int WEAK_KEY = 2;
  private static final int WEAK_VALUE = 3;
  private static final int NAME_REFERENT = 1;

  /** Old objects, each held by a root. */
  private long link;

  private long compact;
  private long fixed;
  private long weak;
  private long name;

  @Test
  void findsCompactObjectThatPointsOutOfItsRegion() {
    finds("points outside its own", () -> Memory.store(Refs.field(compact, 0), link));
  }

  @Test
  void findsCompactObjectThatPointsToAStaticOne() {
    finds("points outside its own", () -> Memory.store(Refs.field(compact, 0), fixed));
  }

  @Test
  void findsStaticObjectThatPointsIntoTheHeap() {
    finds("points outside its own", () -> Memory.store(Refs.field(fixed, 0), link));
  }

  @Test
  void findsChunkThatLeadsToAnotherRegion() {
    finds(
        "does not lead to its compact region",
        () -> SnapshotCursors.set(compact, -m.compactRegions().create()));
  }

  @Test
  void findsOrdinaryObjectThatIsFlaggedAsFixed() {
    finds("wrong flags", () -> Header.storeFlags(Refs.address(link), Header.FIXED));
  }

  @Test
  void findsStaticObjectThatIsNotFlaggedAsFixed() {
    finds("wrong flags", () -> Header.storeFlags(Refs.address(fixed), Header.COMPLEX));
  }

  @Test
  void findsObjectThatIsStillWatched() {
    finds("wrong flags", () -> Header.storeFlags(Refs.address(link), Header.WATCHED));
  }

  @Test
  void findsWeakPointerWithABadValue() {
    finds(
        "a weak pointer, stable name or CAF points outside the heap",
        () -> Memory.store(Refs.field(weak, WEAK_VALUE), Geometry.HEAP_START - 64));
  }

  @Test
  void findsWeakPointerThatMinorCollectionsWouldOverlook() {
    finds(
        "filed under too old a level",
        () -> Memory.store(Refs.field(weak, WEAK_KEY), root(m.push(m.newBytes(5000, (byte) 0)))));
  }

  @Test
  void findsStableNameThatItsObjectDoesNotLeadTo() {
    finds(
        "not found by its object",
        () -> {
          // Two names with one referent: a search can find only one of them.
          Memory.store(Refs.field(name, NAME_REFERENT), weak);
        });
  }

  private void finds(String fault, Runnable corrupt) {
    with(
        "--copying-gc",
        () -> {
          m.push(f.list(1));
          long region = m.compactRegions().create();
          compact = root(m.push(m.compactRegions().add(region, root(0))));
          fixed = root(m.push(m.staticObjects().construct(LINK, NULL, 0)));
          m.push(m.weakPointers().create(root(0), root(0)));
          m.push(m.stableReferences().nameOf(root(0)));
          m.push(m.stableReferences().nameOf(root(3)));
          m.collect();
          link = root(0);
          weak = root(3);
          name = root(4);
          corrupt.run();
          assertThatThrownBy(m::collectMinor)
              .isInstanceOf(HeapCorruptedException.class)
              .hasMessageContainingAll("heap check failed", fault);
        });
  }
}
