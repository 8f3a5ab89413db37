package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Copying into compact regions, and how they live. */
class CompactRegionTest extends SteppedHeap {
  private static final Shape PAIR = Shape.of("Pair", 2, 0);

  @EachCollector
  void sharedObjectIsCopiedOncePerPathOrOnceWithSharing(String flags) {
    with(
        flags,
        () -> {
          CompactRegions regions = m.compactRegions();
          long region = pushRegion();
          long box = f.box(7);
          int pair = m.push(m.construct(PAIR, box, box));
          int unshared = m.push(regions.add(region, root(pair)));
          assertThat(regions.size(region)).isEqualTo(24 + 2 * 16);
          int shared = m.push(regions.addWithSharing(region, root(pair)));
          assertThat(regions.size(region)).isEqualTo(24 + 2 * 16 + 24 + 16);
          m.collect();
          assertThat(m.getPointer(root(unshared), 0)).isNotEqualTo(m.getPointer(root(unshared), 1));
          assertThat(m.getPointer(root(shared), 0)).isEqualTo(m.getPointer(root(shared), 1));
          for (int copy : new int[] {unshared, shared}) {
            assertThat(f.unbox(m.getPointer(root(copy), 1))).isEqualTo(7);
            assertThat(regions.regionOf(m.getPointer(root(copy), 1))).isEqualTo(region);
          }
          assertThat(regions.regionOf(root(pair))).isEqualTo(NULL);
        });
  }

  @Test
  void objectsOfTheSameRegionAreReusedAndAllOthersCopied() {
    with(
        "",
        () -> {
          CompactRegions regions = m.compactRegions();
          long region = pushRegion();
          long other = pushRegion();
          long list = regions.add(region, f.list(10));
          assertThat(regions.add(region, list)).isEqualTo(list);
          assertThat(regions.add(region, NULL)).isEqualTo(NULL);
          long pair =
              regions.add(region, m.construct(PAIR, list, m.staticObjects().construct(BOX, 7)));
          assertThat(m.getPointer(pair, 0)).isEqualTo(list);
          assertThat(regions.regionOf(m.getPointer(pair, 1))).isEqualTo(region);
          assertThat(regions.regionOf(m.getPointer(regions.add(other, pair), 0))).isEqualTo(other);
          assertThat(regions.size(other)).isEqualTo(regions.size(region));
        });
  }

  @Test
  void cycleIsKeptWithSharingAndRefusedWithout() {
    with(
        "",
        () -> {
          long region = pushRegion();
          int ring = m.push(f.list(2));
          m.setPointer(m.getPointer(root(ring), 0), 0, root(ring));
          assertThatIllegalArgumentException()
              .isThrownBy(() -> m.compactRegions().add(region, root(ring)))
              .withMessageContaining("cycle");
          assertThat(m.compactRegions().size(region)).isZero();
          long copy = m.compactRegions().addWithSharing(region, root(ring));
          m.collect();
          assertThat(m.getPointer(m.getPointer(copy, 0), 0)).isEqualTo(copy);
          assertThat(m.compactRegions().size(region)).isEqualTo(2 * HeapFixture.LINK_BYTES);
        });
  }

  @EachCollector
  void graphWithExponentiallyManyPathsIsRefusedWithoutBeingUnfolded(String flags) {
    with(
        flags,
        () -> {
          long region = pushRegion();
          int top = m.push(NULL);
          for (int i = 0; i < 200; i++) {
            m.setRoot(top, m.construct(PAIR, root(top), root(top)));
          }
          assertThatThrownBy(() -> m.compactRegions().add(region, root(top)))
              .isInstanceOf(HeapExhaustedException.class);
          assertThat(f.statistics().peakHeapBytes()).isLessThan(32 << 20);
          m.compactRegions().addWithSharing(region, root(top));
          assertThat(m.compactRegions().size(region)).isEqualTo(200 * 24);
        });
  }

  @Test
  void eachRefusalGivesItsReasonAndLeavesTheRegionUnchanged() {
    with(
        "",
        () -> {
          long region = pushRegion();
          long list = m.compactRegions().add(region, f.list(10));
          refuses(region, "variable, which is mutable", m.newVariable(NULL));
          refuses(region, "mutable array", m.newArray(1, NULL));
          refuses(region, "mutable array", m.newSmallArray(1, NULL));
          refuses(region, "pinned array", m.foreignMemory().newPinnedBytes(8, 8));
          refuses(region, "CAF", m.staticObjects().newCaf(NULL));
          refuses(region, "WEAK", m.weakPointers().create(list, list));
          refuses(region, "STABLE_NAME", m.stableReferences().nameOf(list));
          refuses(region, "COMPACT", region);
          refuses(
              region,
              "FOREIGN",
              m.foreignMemory().newForeignPointer(MemorySegment.NULL, NativeProbe.libc("free")));
          m.collect();
          assertThat(f.lengthOf(list)).isEqualTo(10);
        });
  }

  private void refuses(long region, String reason, long object) {
    long size = m.compactRegions().size(region);
    long holder = m.construct(LINK, m.construct(LINK, object, 1), 2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> m.compactRegions().add(region, holder))
        .withMessageContaining(reason);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> m.compactRegions().addWithSharing(region, holder))
        .withMessageContaining(reason);
    assertThat(m.compactRegions().size(region)).isEqualTo(size);
  }

  @EachCollector
  void oneObjectKeepsTheWholeRegionAndNothingInItIsCopied(String flags) {
    with(
        flags,
        () -> {
          long region = pushRegion();
          long[] lists = new long[8];
          Arrays.setAll(lists, i -> m.compactRegions().add(region, f.list(5000)));
          m.setRoot(0, m.compactRegions().add(region, f.box(7)));
          m.collect();
          long copied = f.statistics().copiedBytes();
          assertThat(f.liveBytesAfterCollecting()).isGreaterThan(m.compactRegions().size(region));
          assertThat(f.statistics().copiedBytes()).isEqualTo(copied);
          for (long list : lists) {
            assertThat(f.lengthOf(list)).isEqualTo(5000);
          }
          m.pop();
          assertThat(f.liveBytesAfterCollecting()).isZero();
        });
  }

  @Test
  void regionThatGrowsDuringAMarkIsKeptWhole() {
    with(
        "",
        () -> {
          long region = pushRegion();
          m.compactRegions().add(region, f.box(1));
          m.collect();
          f.cycles.startMarking();
          m.setRoot(0, m.compactRegions().add(region, f.list(5000)));
          f.cycles.finish();
          m.collect();
          assertThat(f.lengthOf(root(0))).isEqualTo(5000);
        });
  }

  @Test
  void pointersInARegionCannotBeChanged() {
    with(
        "",
        () -> {
          long region = pushRegion();
          long array = m.newArray(3, f.list(1));
          m.freeze(array);
          long copy = m.compactRegions().add(region, array);
          long link = m.getElement(copy, 0);
          for (Runnable change :
              List.<Runnable>of(
                  () -> m.setPointer(link, 0, link),
                  () -> m.thaw(copy),
                  () -> m.setElement(copy, 0, NULL),
                  () -> m.exchangeElement(copy, 0, link, NULL),
                  () -> m.copyElements(copy, 1, copy, 0, 1),
                  () -> m.shrink(copy, 0))) {
            assertThatIllegalArgumentException().isThrownBy(change::run);
          }
          m.freeze(copy);
          m.collect();
          assertThat(m.length(copy)).isEqualTo(3);
          assertThat(m.getElement(copy, 0)).isEqualTo(link);
          assertThat(m.getPointer(link, 0)).isEqualTo(NULL);
        });
  }

  /** A region never moves, so the result stays valid while the root holds it. */
  private long pushRegion() {
    return root(m.push(m.compactRegions().create()));
  }
}
