package dev.gharial.kernels.mark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.Scratch;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Selectors and indirections, followed directly and by the marker. */
class ShortCutsTest {
  private static final long PAIR =
      InfoTables.pointersFirst("Pair", ClosureType.CONSTRUCTOR, 0, 2, 0);
  private static final long OTHER =
      InfoTables.pointersFirst("Other", ClosureType.CONSTRUCTOR, 1, 2, 0);
  private static final long THREAD = InfoTables.pointersFirst("Owner", ClosureType.THREAD, 0, 1, 0);
  private static final int CELL_BYTES = 32;
  private static final MarkBitmap BITMAP = MarkBitmap.BYTE;
  private static final int EPOCH = MarkBitmap.FIRST_EPOCH;

  private final ShortCuts shortCuts = Marker.newShortCuts(BITMAP, true);
  private long cursor;

  /** Makes an object that was there at the snapshot. */
  private long object(long header, long... fields) {
    if (cursor % Geometry.SEGMENT_BYTES == 0) {
      cursor = Scratch.segment();
      SnapshotCursors.set(cursor, cursor + Geometry.SEGMENT_BYTES);
    }
    long address = cursor;
    cursor += CELL_BYTES;
    Memory.store(address, header);
    for (int i = 0; i < fields.length; i++) {
      Memory.store(Refs.field(address, i), fields[i]);
    }
    return address + Closures.tag(header);
  }

  private long leaf() {
    return object(PAIR);
  }

  private long first(long selectee) {
    return object(Thunks.SELECTOR, Refs.NULL, selectee, Thunks.selection(PAIR, 0, 0));
  }

  private static long field(long ref, int index) {
    return Memory.load(Refs.field(ref, index));
  }

  private long nested(int depth, long value) {
    long ref = value;
    for (int i = 0; i < depth; i++) {
      ref = object(PAIR, ref);
    }
    for (int i = 0; i < depth; i++) {
      ref = first(ref);
    }
    return ref;
  }

  private static Marker marker(Enqueue enqueue, ShortCuts cuts, long root) {
    Marker marker = MarkLoop.PLAIN.newMarker(0, enqueue, BITMAP, new Scratch());
    marker.setShortCuts(cuts);
    marker.begin(EPOCH);
    marker.push(root);
    return marker;
  }

  private static void finish(Marker marker) {
    assertThat(marker.drain(Integer.MAX_VALUE)).isTrue();
    long selectee = marker.pollDeferred();
    if (selectee != Refs.NULL) {
      marker.push(selectee);
      finish(marker);
    }
  }

  @Test
  void selectorsOfSelectorsAreFollowedSixteenDeep() {
    long value = leaf();
    assertThat(shortCuts.follow(nested(16, value))).isEqualTo(value);
    long tooDeep = nested(17, value);
    assertThat(shortCuts.follow(tooDeep)).isEqualTo(tooDeep);
  }

  @Test
  void chainThroughFieldsHasNoLimitAndEveryLinkLearnsTheResult() {
    long value = leaf();
    long innermost = first(object(PAIR, value));
    long chain = innermost;
    for (int i = 0; i < 100_000; i++) {
      chain = first(object(PAIR, object(Thunks.INDIRECTION, chain)));
    }
    assertThat(shortCuts.follow(chain)).isEqualTo(value);
    assertThat(List.of(chain, innermost)).allMatch(link -> field(link, Thunks.INDIRECTEE) == value);
  }

  @Test
  void cyclesAreLeftUnevaluated() {
    for (int length = 1; length <= 9; length++) {
      long last = object(PAIR);
      long ring = first(last);
      for (int i = 1; i < length; i++) {
        ring = first(object(PAIR, ring));
      }
      Memory.store(Refs.field(last, 0), ring);
      long lead = first(object(PAIR, ring));
      for (long start : new long[] {ring, lead}) {
        assertThat(shortCuts.follow(start)).isEqualTo(start);
        assertThat(field(start, Thunks.INDIRECTEE)).isEqualTo(Refs.NULL);
      }
    }
    long own = first(Refs.NULL);
    Memory.store(Refs.field(own, Thunks.SELECTEE), own);
    assertThat(shortCuts.follow(own)).isEqualTo(own);
  }

  @Test
  void selectorIsLeftIfClaimedMismatchedOrLeadingOutOfTheSnapshot() {
    long claimed = first(object(PAIR, leaf()));
    Memory.store(Thunks.indirecteeSlot(claimed), object(THREAD));
    long young = Scratch.segment();
    Memory.store(young, PAIR);
    young += Closures.tag(PAIR);
    Memory.store(Refs.field(young, 0), leaf());
    assertThat(
            List.of(
                claimed, first(object(OTHER, leaf())), first(young), first(object(PAIR, young))))
        .allMatch(selector -> shortCuts.follow(selector) == selector);
  }

  @Test
  void withSelectorsOffOnlyIndirectionsAreFollowed() {
    long selector = nested(1, leaf());
    assertThat(Marker.newShortCuts(BITMAP, false).follow(object(Thunks.INDIRECTION, selector)))
        .isEqualTo(selector);
  }

  @ParameterizedTest
  @EnumSource
  void markerUpdatesTheOriginAndStillMarksTheWholeSnapshot(Enqueue enqueue) {
    long value = leaf();
    long unselected = leaf();
    long pair = object(PAIR, value, unselected);
    long selector = first(pair);
    long indirection = object(Thunks.INDIRECTION, value);
    long holder = object(PAIR, selector, indirection);

    finish(marker(enqueue, shortCuts, holder));

    assertThat(List.of(field(holder, 0), field(holder, 1))).containsOnly(value);
    assertThat(Header.type(Memory.load(selector))).isEqualTo(ClosureType.INDIRECTION);
    assertThat(List.of(value, unselected, pair, selector, indirection))
        .allMatch(ref -> BITMAP.get(Refs.address(ref)) == EPOCH);
  }

  @ParameterizedTest
  @EnumSource
  void selecteeOfAnEvaluatedSelectorIsHeldBackUnlessTheMarkerIsToldOtherwise(Enqueue enqueue) {
    for (boolean holdingBack : new boolean[] {true, false}) {
      long value = leaf();
      long pair = object(PAIR, value, leaf());
      Marker marker = marker(enqueue, shortCuts, first(pair));
      marker.setHoldingBack(holdingBack);

      assertThat(marker.drain(Integer.MAX_VALUE)).isTrue();

      assertThat(BITMAP.get(Refs.address(value))).isEqualTo(EPOCH);
      assertThat(BITMAP.get(Refs.address(pair)) == EPOCH).isEqualTo(!holdingBack);
      assertThat(marker.pollDeferred()).isEqualTo(holdingBack ? pair : Refs.NULL);
    }
  }

  @ParameterizedTest
  @EnumSource
  void updateOfTheOriginLosesToAWrite(Enqueue enqueue) {
    long value = leaf();
    long written = leaf();
    long holder = object(PAIR, object(Thunks.INDIRECTION, value));
    ShortCuts racing =
        new ShortCuts(
            true,
            ref -> true,
            ref -> {
              Memory.store(Refs.field(holder, 0), written);
              return true;
            });

    finish(marker(enqueue, racing, holder));

    assertThat(field(holder, 0)).isEqualTo(written);
    assertThat(BITMAP.get(Refs.address(value))).isEqualTo(EPOCH);
  }

  @Test
  void selectorWhoseSelecteeIsClaimedMeanwhileNeverBecomesAnEmptyIndirection() {
    long value = leaf();
    long outer = nested(2, value);
    long inner = field(outer, Thunks.SELECTEE);
    long owner = object(THREAD);
    ShortCuts racing =
        new ShortCuts(
            true,
            ref -> true,
            ref -> {
              // The claim comes once the inner selector has been read, and before it is written.
              Memory.compareAndExchange(Thunks.indirecteeSlot(inner), Refs.NULL, owner);
              Memory.store(inner, Thunks.BLACKHOLE);
              return true;
            });

    finish(marker(Enqueue.EDGE, racing, outer));

    assertThat(field(outer, Thunks.INDIRECTEE)).isEqualTo(Refs.NULL);
    assertThat(Header.type(Memory.load(outer))).isEqualTo(ClosureType.SELECTOR);
  }

  @Test
  void markerNeverPointsASlotIntoAnEvacuationCandidate() {
    long value = leaf();
    Spaces.setSegment(Geometry.segmentOf(value), Spaces.candidate(Spaces.AGED + 1));
    cursor = 0;
    long indirection = object(Thunks.INDIRECTION, value);
    long holder = object(PAIR, indirection);
    finish(marker(Enqueue.EDGE, shortCuts, holder));
    assertThat(field(holder, 0)).isEqualTo(indirection);
  }
}
