package dev.gharial.kernels.layout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.Scratch;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObjectLayoutTest {
  private static final long OBJECT = Scratch.segment();

  /** The words of an object that are visited as pointers, where the header is word 0. */
  private static List<Integer> pointerWords(long header) {
    List<Integer> words = new ArrayList<>();
    Closures.forEachPointer(
        OBJECT,
        header,
        (first, end) -> {
          for (long slot = first; slot < end; slot += 8) {
            words.add((int) (slot - OBJECT) / 8);
          }
        });
    return words;
  }

  private static void requireDescribed(long header, int fields, BitSet pointers) {
    assertThat(pointerWords(header)).isEqualTo(pointers.stream().mapToObj(f -> f + 1).toList());
    assertThat(IntStream.range(0, fields).filter(f -> Closures.isPointerField(header, f)).toArray())
        .isEqualTo(pointers.stream().toArray());
    assertThat(Closures.sizeBytes(OBJECT, header)).isEqualTo(8 + 8 * Math.max(fields, 1));
    assertThat(InfoTables.isValid(header)).isTrue();
  }

  @Property(tries = 300)
  void constructorShowsExactlyItsPointers(
      @ForAll @IntRange(max = 300) int fields,
      @ForAll @IntRange(max = 10) int density,
      @ForAll long seed) {
    Random random = new Random(seed);
    BitSet pointers = new BitSet();
    IntStream.range(0, fields).filter(f -> random.nextInt(10) < density).forEach(pointers::set);
    requireDescribed(InfoTables.constructor("Any", 0, fields, pointers), fields, pointers);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, CONSTRUCTOR, false",
    "254, 0, 254, CONSTRUCTOR, false",
    "255, 0, 255, CONSTRUCTOR, true",
    "2, 1, 2, SMALL_BITMAP_CONSTRUCTOR, true",
    "64, 1, 64, SMALL_BITMAP_CONSTRUCTOR, true",
    "65, 1, 65, LARGE_BITMAP_CONSTRUCTOR, true",
    "200, 63, 128, LARGE_BITMAP_CONSTRUCTOR, true"
  })
  void constructorGetsTheCheapestLayout(
      int fields, int from, int to, ClosureType type, boolean complex) {
    BitSet pointers = new BitSet();
    pointers.set(from, to);
    long header = InfoTables.constructor("Edge", 9, fields, pointers);

    assertThat(Header.type(header)).isEqualTo(type);
    assertThat((header & Header.COMPLEX) != 0).isEqualTo(complex);
    assertThat(InfoTables.name(Header.info(header))).isEqualTo("Edge");
    assertThat(InfoTables.number(Header.info(header))).isEqualTo(9);
    requireDescribed(header, fields, pointers);
  }

  @Test
  void headerIsValidWhenDirtyButNotWhenForwardedOrDamaged() {
    long header = InfoTables.pointersFirst("Pair", ClosureType.CONSTRUCTOR, 0, 2, 0);
    Memory.store(OBJECT, header);
    Header.storeFlags(OBJECT, Header.DIRTY);

    assertThat(Memory.load(OBJECT)).isEqualTo(header | Header.DIRTY);
    assertThat(InfoTables.isValid(header | Header.DIRTY)).isTrue();
    assertThat(List.of(0L, header | Header.FORWARDED, header ^ 1 << 16, header + (8L << 32)))
        .noneMatch(InfoTables::isValid);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "5, 6", "6, 7", "1000, 7"})
  void tagTellsTheFirstSixConstructorsApart(int number, int tag) {
    long ref = OBJECT + Refs.tagOfConstructor(number);
    assertThat(Refs.tag(ref)).isEqualTo(tag);
    assertThat(Refs.address(ref)).isEqualTo(OBJECT);
    assertThat(Refs.field(ref, 2)).isEqualTo(OBJECT + 24);
  }

  @Test
  void shrunkArrayShowsFewerSlotsAndKeepsItsCards() {
    PointerArrays.initialize(OBJECT, PointerArrays.ARRAY, 100, Refs.NULL);
    long bytes = Closures.sizeBytes(OBJECT, PointerArrays.ARRAY);
    long lastCard = PointerArrays.card(OBJECT, PointerArrays.cards(100) - 1);
    assertThat(lastCard).isBetween(PointerArrays.slot(OBJECT, 100), OBJECT + bytes - 1);

    PointerArrays.setLength(OBJECT, 3);

    assertThat(pointerWords(PointerArrays.ARRAY)).containsExactly(2, 3, 4);
    assertThat(Closures.sizeBytes(OBJECT, PointerArrays.ARRAY)).isEqualTo(bytes);
    assertThat(PointerArrays.card(OBJECT, PointerArrays.cards(100) - 1)).isEqualTo(lastCard);
  }

  @Test
  void sliceHoldsTheHighestAddressAndTheLastCardOfTheLongestArray() {
    int lastCard = PointerArrays.cards(Integer.MAX_VALUE) - 1;
    assertThat(lastCard).isEqualTo((Integer.MAX_VALUE - 1) / PointerArrays.CARD_ELEMENTS);
    for (long address : new long[] {8, Geometry.HEAP_START, (1L << Memory.ADDRESS_BITS) - 8}) {
      for (int card : new int[] {0, 1, lastCard}) {
        long slice = PointerArrays.slice(address, card);
        assertThat(slice).isNegative();
        assertThat(PointerArrays.holder(slice)).isEqualTo(address);
        assertThat(PointerArrays.sliceCard(slice)).isEqualTo(card);
      }
    }
  }
}
