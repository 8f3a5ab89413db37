package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Pages;
import dev.gharial.kernels.memory.Reservation;

/**
 * The sizes of blocks and segments, and the map of the reservation: the null page, the info tables,
 * the side tables, then megablocks. Each side table is indexed by a shifted address.
 *
 * <p>The two sizes are constants of the process, so that the JIT folds them into every address. The
 * system properties {@code gharial.blockBytes} and {@code gharial.segmentBytes} set them.
 */
public final class Geometry {
  public static final int BLOCK_SHIFT = shiftOf("gharial.blockBytes", 12, 12, 14);
  public static final long BLOCK_BYTES = 1L << BLOCK_SHIFT;

  public static final int SEGMENT_SHIFT =
      shiftOf(
          "gharial.segmentBytes", BLOCK_SHIFT + 3, Math.max(15, BLOCK_SHIFT + 2), BLOCK_SHIFT + 4);
  public static final long SEGMENT_BYTES = 1L << SEGMENT_SHIFT;
  public static final int SEGMENT_BLOCKS = 1 << (SEGMENT_SHIFT - BLOCK_SHIFT);

  /** A megablock is what the system is asked for at a time. */
  public static final long MEGABLOCK_BYTES = Pages.GRAIN_BYTES;

  /** No object is smaller than a granule, so no two objects start in the same one. */
  public static final int GRANULE_SHIFT = 4;

  public static final int MIN_OBJECT_BYTES = 1 << GRANULE_SHIFT;

  /** A bigger object gets blocks of its own and is never copied: 80% of a block, in whole words. */
  public static final long MAX_SMALL_BYTES = BLOCK_BYTES * 8 / 10 & -Memory.WORD_BYTES;

  static final long INFO_TABLES = BLOCK_BYTES;
  static final long INFO_TABLES_END = 8 * MEGABLOCK_BYTES;

  static final long SPACES = INFO_TABLES_END;

  public static final long SNAPSHOT_CURSORS = after(SPACES, BLOCK_SHIFT);
  static final int SNAPSHOT_CURSOR_SHIFT = SEGMENT_SHIFT - 3;
  static final long DESCRIPTORS = after(SNAPSHOT_CURSORS, SNAPSHOT_CURSOR_SHIFT);
  static final int DESCRIPTOR_SHIFT = BLOCK_SHIFT - 5;

  /** One byte per granule. */
  public static final long BYTE_MARKS = after(DESCRIPTORS, DESCRIPTOR_SHIFT);

  /** Two bits per granule. */
  public static final long PACKED_MARKS = after(BYTE_MARKS, GRANULE_SHIFT);

  public static final int PACKED_MARK_SHIFT = GRANULE_SHIFT + 2;

  /** The first megablock. */
  public static final long HEAP_START = after(PACKED_MARKS, PACKED_MARK_SHIFT);

  /** The bytes of side table, mark bitmaps aside, that describe one megablock. */
  public static final long TABLE_BYTES_PER_MEGABLOCK =
      (MEGABLOCK_BYTES >> BLOCK_SHIFT)
          + (MEGABLOCK_BYTES >> SNAPSHOT_CURSOR_SHIFT)
          + (MEGABLOCK_BYTES >> DESCRIPTOR_SHIFT);

  /** The end of what is used without any heap: the info tables, and the space of null. */
  public static final long FIXED_END = SPACES + MEGABLOCK_BYTES;

  /** How many areas grow with the heaps: the megablocks, each side table and each bitmap. */
  public static final int AREAS = 6;

  static {
    // If this is refused, the info tables still work, and the first heap is told of the limit.
    Reservation.commit(0, FIXED_END);
  }

  private Geometry() {}

  /** Where one of the {@link #AREAS} holds or describes an address. */
  public static long placeIn(int area, long address) {
    return switch (area) {
      case 0 -> address;
      case 1 -> SPACES + (address >> BLOCK_SHIFT);
      case 2 -> SNAPSHOT_CURSORS + (address >> SNAPSHOT_CURSOR_SHIFT);
      case 3 -> DESCRIPTORS + (address >> DESCRIPTOR_SHIFT);
      case 4 -> BYTE_MARKS + (address >> GRANULE_SHIFT);
      case 5 -> PACKED_MARKS + (address >> PACKED_MARK_SHIFT);
      default -> throw new IndexOutOfBoundsException(area);
    };
  }

  private static int shiftOf(String property, int usual, int least, int most) {
    String text = System.getProperty(property, Integer.toString(1 << usual));
    for (int shift = least; shift <= most; shift++) {
      if (text.equals(Integer.toString(1 << shift))) {
        return shift;
      }
    }
    throw new IllegalArgumentException(
        "-D" + property + " must be a power of two from " + (1 << least) + " to " + (1 << most));
  }

  private static long after(long table, int shift) {
    return Memory.alignUp(table + (Memory.BYTES >> shift), MEGABLOCK_BYTES);
  }

  public static long blocksFor(long bytes) {
    return (bytes + BLOCK_BYTES - 1) >>> BLOCK_SHIFT;
  }

  public static long blockOf(long address) {
    return address & -BLOCK_BYTES;
  }

  public static long segmentOf(long address) {
    return address & -SEGMENT_BYTES;
  }

  /** Shows the part of each side table, mark bitmaps aside, that describes whole megablocks. */
  public static void forEachTable(long address, long bytes, RangeAction action) {
    action.apply(SPACES + (address >> BLOCK_SHIFT), bytes >> BLOCK_SHIFT);
    action.apply(
        SNAPSHOT_CURSORS + (address >> SNAPSHOT_CURSOR_SHIFT), bytes >> SNAPSHOT_CURSOR_SHIFT);
    action.apply(DESCRIPTORS + (address >> DESCRIPTOR_SHIFT), bytes >> DESCRIPTOR_SHIFT);
  }

  /** Something to do with a range of memory. */
  @FunctionalInterface
  public interface RangeAction {
    void apply(long address, long bytes);
  }
}
