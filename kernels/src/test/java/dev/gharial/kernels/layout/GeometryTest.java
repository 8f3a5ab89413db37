package dev.gharial.kernels.layout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GeometryTest {
  @Test
  void eachUnitDividesTheNext() {
    assertThat(Geometry.SEGMENT_BYTES).isEqualTo(Geometry.SEGMENT_BLOCKS * Geometry.BLOCK_BYTES);
    assertThat(Geometry.MEGABLOCK_BYTES % Geometry.SEGMENT_BYTES).isZero();
    assertThat(Geometry.HEAP_START % Geometry.MEGABLOCK_BYTES).isZero();
    assertThat(Memory.BASE % Geometry.MEGABLOCK_BYTES).isZero();
  }

  @Test
  void everySimpleObjectIsSmall() {
    assertThat(Geometry.MAX_SMALL_BYTES)
        .isBetween(Header.MAX_SIMPLE_WORDS * 8L, Geometry.BLOCK_BYTES);
  }

  @Test
  void sideTablesOfTheWholeReservationLieApartAndBelowTheHeap() {
    List<Long> edges = new ArrayList<>(List.of(Geometry.INFO_TABLES, Geometry.INFO_TABLES_END));
    Geometry.RangeAction add = (table, bytes) -> edges.addAll(List.of(table, table + bytes));
    Geometry.forEachTable(0, Memory.BYTES, add);
    for (MarkBitmap bitmap : MarkBitmap.values()) {
      add.apply(bitmap.locate(0), bitmap.bytesFor(Memory.BYTES));
    }
    edges.add(Geometry.HEAP_START);
    assertThat(edges).isSorted();
  }

  @Test
  void tableBytesPerMegablockAreThoseOfItsTables() {
    long[] sum = {0};
    Geometry.forEachTable(
        Geometry.HEAP_START, Geometry.MEGABLOCK_BYTES, (table, bytes) -> sum[0] += bytes);
    assertThat(sum[0]).isEqualTo(Geometry.TABLE_BYTES_PER_MEGABLOCK);
  }

  @ParameterizedTest
  @EnumSource
  void everySmallObjectGetsTheSmallestCellThatHoldsIt(SizeClasses classes) {
    for (int bytes = Geometry.MIN_OBJECT_BYTES; bytes <= Geometry.MAX_SMALL_BYTES; bytes += 8) {
      int sizeClass = classes.classOf(bytes);
      int cell = classes.cellBytes(sizeClass);
      assertThat(cell).isGreaterThanOrEqualTo(bytes);
      assertThat(cell % 8).isZero();
      assertThat(sizeClass == 0 ? 0 : classes.cellBytes(sizeClass - 1)).isLessThan(bytes);
      assertThat(Geometry.SEGMENT_BYTES - classes.end(0, sizeClass)).isBetween(0L, cell - 1L);
    }
  }

  @Test
  void denseClassesWasteNothingOnSmallObjectsAndLittleOnOthers() {
    for (int bytes = Geometry.MIN_OBJECT_BYTES; bytes <= Geometry.MAX_SMALL_BYTES; bytes += 8) {
      int cell = SizeClasses.DENSE.cellBytes(SizeClasses.DENSE.classOf(bytes));
      assertThat(cell - bytes).isLessThanOrEqualTo(bytes <= 256 ? 0 : cell / 5);
    }
  }
}
